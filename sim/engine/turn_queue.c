/* A binary heap that notes where each CE is, so that waking a CE can move it forward. */
#include "sim/engine/turn_queue.h"

#include "support/binary_heap.h"

static void put(TurnQueue *queue, size_t index, TurnRequest request) {
    queue->entries[index] = request;
    queue->index_of[request.ce] = (uint32_t)index;
}

DEFINE_BINARY_HEAP(heap, TurnQueue, TurnRequest, turn_precedes, put)

void turn_queue_clear(TurnQueue *queue) {
    queue->count = 0;
    queue->entries[0] = (TurnRequest){CYCLES_NEVER, MAX_CES};
}

void turn_queue_add(TurnQueue *queue, TurnRequest request) {
    heap_sift_up(queue, queue->count++, request);
}

void turn_queue_advance(TurnQueue *queue, TurnRequest request) {
    heap_sift_up(queue, queue->index_of[request.ce], request);
}

void turn_queue_replace_first(TurnQueue *queue, TurnRequest request) {
    heap_sift(queue, 0, request);
}

void turn_queue_remove_first(TurnQueue *queue) {
    if (queue->count == 1) {
        turn_queue_clear(queue);
    } else {
        queue->count--;
        heap_sift(queue, 0, queue->entries[queue->count]);
    }
}
