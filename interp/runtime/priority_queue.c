/* Each Process notes its index in the heap, so that it can be removed from the middle when
 * killed. */
#include "interp/runtime/priority_queue.h"

#include <string.h>

#include "support/binary_heap.h"

static bool precedes(const Process *a, const Process *b) {
    return a->priority != b->priority ? a->priority > b->priority : a->arrival < b->arrival;
}

static void put(PriorityQueue *queue, size_t index, Process *process) {
    queue->entries[index] = process;
    process->heap_index = index;
}

DEFINE_BINARY_HEAP(heap, PriorityQueue, Process *, precedes, put)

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
    heap_sift_up(queue, queue->count++, process);
}

void priority_queue_remove(PriorityQueue *queue, const Process *process) {
    Process *last = queue->entries[--queue->count];
    if (last != process) {
        heap_sift(queue, process->heap_index, last);
    }
}
