#include "interp/scheduler/priority_queue.h"

#include <string.h>

static bool precedes(const Process *a, const Process *b) {
    return a->priority != b->priority ? a->priority > b->priority : a->arrival < b->arrival;
}

static void put(PriorityQueue *queue, size_t place, Process *process) {
    queue->entries[place] = process;
    process->heap_place = place;
}

/* Fills the gap at `place`, moving the process up or down as far as it belongs. */
static void settle(PriorityQueue *queue, size_t place, Process *process) {
    while (place > 0 && precedes(process, queue->entries[(place - 1) / 2])) {
        put(queue, place, queue->entries[(place - 1) / 2]);
        place = (place - 1) / 2;
    }
    for (size_t child = 2 * place + 1; child < queue->count; child = 2 * place + 1) {
        if (child + 1 < queue->count &&
            precedes(queue->entries[child + 1], queue->entries[child])) {
            child++;
        }
        if (!precedes(queue->entries[child], process)) {
            break;
        }
        put(queue, place, queue->entries[child]);
        place = child;
    }
    put(queue, place, process);
}

static void grow(Context *cx, PriorityQueue *queue) {
    const size_t capacity = queue->capacity > 0 ? 2 * queue->capacity : 64;
    Process **entries = allocate_shared(cx, capacity * sizeof(Process *));
    if (queue->capacity > 0) {
        memcpy(entries, queue->entries, queue->count * sizeof(Process *));
        arena_free(cx->world->arena, queue->entries, queue->capacity * sizeof(Process *));
    }
    queue->entries = entries;
    queue->capacity = capacity;
}

void priority_queue_add(Context *cx, PriorityQueue *queue, Process *process) {
    if (queue->count == queue->capacity) {
        grow(cx, queue);
    }
    queue->count++;
    settle(queue, queue->count - 1, process);
}

void priority_queue_remove(PriorityQueue *queue, const Process *process) {
    Process *last = queue->entries[--queue->count];
    if (last != process) {
        settle(queue, process->heap_place, last);
    }
}
