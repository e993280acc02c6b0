/* Tracing and copying. A small object is copied to to-space, and its first word is overwritten with
 * a forwarding address. Big objects and code are marked where they are. Gray objects wait on an
 * explicit stack, so deep data cannot overflow the C stack.
 *
 * Several copiers may run at once. The first to forward or mark an object, by an atomic operation,
 * alone traces its contents. So no slot is traced twice and no live word is counted twice. */
#pragma once

#include "interp/collector/to_space.h"
#include "interp/runtime/runtime.h"

typedef enum {
    GRAY_PAIR,    /* The copy of a pair. */
    GRAY_COPY,    /* Slots of a copy, which were counted when it was made. */
    GRAY_BIG,     /* Slots of a big object. */
    GRAY_STACK,   /* Slots of a stack. */
    GRAY_CODE,    /* The constants of a Code. */
    GRAY_PROCESS, /* The roots in a Process. */
    GRAY_WORLD,   /* The roots in the World. */
} GrayKind;

/* An item of work: something that has been reached, and whose contents are still to be traced. */
typedef struct {
    void *start;
    size_t slots;
    GrayKind kind;
} Gray;

/* One CE's state during a collection. */
typedef struct {
    Context *cx;
    Heap *heap;
    OpenChunk *open_chunks; /* By home, shared by all copiers; NULL for one that works alone. */
    Gray *gray;             /* A stack, from `gray_bottom` up to `gray_top`. */
    size_t gray_bottom;
    size_t gray_top;
    size_t gray_capacity;
    size_t heap_words; /* Live words that it has found and not reported. */
    size_t stack_words;
    CopyBuffer buffers[COMPILER_HOME + 1]; /* By home. */

    /* The gray code and objects of the compiler's. They are kept apart and never given away, so
     * that they change neither the order of the program's objects nor how the work is shared. */
    Buffer compiler_gray;
} Copier;

void copier_begin(Copier *copier, Context *cx, OpenChunk *open_chunks);
void copier_end(Copier *copier);

static inline size_t gray_count(const Copier *copier) {
    return copier->gray_top - copier->gray_bottom;
}

static inline size_t words_traced(const Copier *copier) {
    return copier->heap_words + copier->stack_words;
}

/* For a weak reference to a small object with a header, between tracing and sweeping: whether the
 * object was reached. If so, the reference is moved to its copy. */
bool survives(const Context *cx, Value *reference);

void add_gray(Copier *copier, Gray gray);

/* Moves up to `max` items, and no more than half, to `out`. Returns how many. */
size_t split_gray(Copier *copier, Gray *out, size_t max);

/* For a copier that works alone: goes on until nothing is gray. */
void trace_all(Copier *copier);

/* For one of several copiers: also stops after about `words` words. Call it outside any ordered
 * operation. */
void trace_batch(Copier *copier, size_t words);
