/* Tracing and copying. Small objects are copied to chunks with the same home; big objects and code
 * are marked where they are. The work list is explicit, so no structure is too deep.
 *
 * Copiers may run at once. Whichever forwards or marks an object first owns its contents, so each
 * place is traced by one copier and each live word is counted once. */
#pragma once

#include "interp/collector/rooms.h"
#include "interp/runtime/runtime.h"

typedef enum {
    GRAY_PAIR,
    GRAY_COPY,  /* Slots of a copy, which were counted when it was made. */
    GRAY_BIG,   /* Slots of a big object. */
    GRAY_STACK, /* Slots of a stack. */
    GRAY_CODE,
    GRAY_PROCESS,
    GRAY_WORLD,
} GrayKind;

/* Something in the arena that has been reached, and whose contents have not. */
typedef struct {
    void *start;
    size_t slots;
    GrayKind kind;
} Gray;

/* One CE's share of a collection. */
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
    Room rooms[MAX_CES]; /* By home. */
} Copier;

void copier_begin(Copier *copier, Context *cx, OpenChunk *open_chunks);
void copier_end(Copier *copier);

static inline size_t gray_count(const Copier *copier) {
    return copier->gray_top - copier->gray_bottom;
}

static inline size_t words_traced(const Copier *copier) {
    return copier->heap_words + copier->stack_words;
}

void add_gray(Copier *copier, Gray gray);

/* Moves up to `most` items, and no more than half, to `out`. Returns how many. */
size_t split_gray(Copier *copier, Gray *out, size_t most);

/* For a copier that works alone: goes on until nothing is gray. */
void trace_all(Copier *copier);

/* For one of several, outside any ordered operation: stops too after about `words` words. */
void trace_piece(Copier *copier, size_t words);
