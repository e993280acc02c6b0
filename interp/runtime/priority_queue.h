/* Ready processes whose priority is not 0: highest first, and first in, first out within one. */
#pragma once

#include "interp/runtime/process.h"

/* A binary heap in the arena. A zeroed one is empty. */
typedef struct {
    Process **entries;
    size_t count;
    size_t capacity;
} PriorityQueue;

void priority_queue_add(Context *cx, PriorityQueue *queue, Process *process);
void priority_queue_remove(PriorityQueue *queue, const Process *process);

static inline Process *priority_queue_first(const PriorityQueue *queue) {
    return queue->count > 0 ? queue->entries[0] : NULL;
}
