/* The CEs that wait for the turn and have a time to take it: a binary heap on (time, CE). */
#pragma once

#include "sim/ce.h"

typedef struct {
    Cycles time;
    uint32_t ce;
} Ready;

typedef struct {
    uint32_t count;
    Ready heap[MAX_CES];     /* When empty, the first entry has the time CYCLES_NEVER. */
    uint32_t place[MAX_CES]; /* Where in the heap each queued CE is. */
} ReadyQueue;

static inline bool ready_precedes(Ready a, Ready b) {
    return a.time < b.time || (a.time == b.time && a.ce < b.ce);
}

static inline Ready ready_first(const ReadyQueue *queue) {
    return queue->heap[0];
}

void ready_clear(ReadyQueue *queue);
void ready_add(ReadyQueue *queue, Ready entry);

/* Gives a queued CE an earlier time. */
void ready_advance(ReadyQueue *queue, Ready entry);

/* The queue must not be empty. */
void ready_remove_first(ReadyQueue *queue);
void ready_replace_first(ReadyQueue *queue, Ready entry);
