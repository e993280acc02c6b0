/* Tracing and copying. Small objects are copied to chunks with the same home; big objects and code
 * are marked where they are. The work list is explicit, so no structure is too deep. */
#pragma once

#include "interp/object/heap.h"
#include "interp/process/runtime.h"

typedef struct {
    Value *free;
    Value *end;
} Room;

/* One CE's share of a collection. */
typedef struct {
    Context *cx;
    Heap *heap;
    Value *gray; /* Objects that have been reached, and whose contents have not. */
    size_t gray_count;
    size_t gray_capacity;
    size_t heap_words; /* Live words that it has found. */
    size_t stack_words;
    Room rooms[MAX_CES]; /* By home. */
} Copier;

void copier_begin(Copier *copier, Context *cx);
void copier_end(Copier *copier);

void trace_globals(Copier *copier, World *world);
void trace_process(Copier *copier, Process *process);

/* Goes on until nothing is gray. */
void trace_gray(Copier *copier);

/* Frees whatever the tracing did not reach. */
void sweep(World *world);
