/* The CEs that wait for the turn, earliest first. A CE that is parked without a deadline is not in
 * the queue. */
#pragma once

#include "sim/ce.h"

typedef struct {
    Cycles time;
    uint32_t ce;
} TurnRequest;

typedef struct {
    uint32_t count;
    TurnRequest entries[MAX_CES]; /* A binary heap. When empty, the first has time CYCLES_NEVER. */
    uint32_t index_of[MAX_CES];   /* Where in the heap each queued CE is. */
} TurnQueue;

/* The CE's number breaks a tie. It is written without a branch, which the host would mispredict. */
static inline bool turn_precedes(TurnRequest a, TurnRequest b) {
    return a.time - (a.ce < b.ce) < b.time;
}

static inline TurnRequest turn_queue_first(const TurnQueue *queue) {
    return queue->entries[0];
}

void turn_queue_clear(TurnQueue *queue);
void turn_queue_add(TurnQueue *queue, TurnRequest request);

/* Gives a queued CE an earlier time. */
void turn_queue_advance(TurnQueue *queue, TurnRequest request);

/* The queue must not be empty. */
void turn_queue_remove_first(TurnQueue *queue);
void turn_queue_replace_first(TurnQueue *queue, TurnRequest request);
