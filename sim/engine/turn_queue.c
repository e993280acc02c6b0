#include "sim/engine/turn_queue.h"

static void put(ReadyQueue *queue, uint32_t place, Ready entry) {
    queue->heap[place] = entry;
    queue->place[entry.ce] = place;
}

static void sift_up(ReadyQueue *queue, uint32_t place, Ready entry) {
    while (place > 0 && ready_precedes(entry, queue->heap[(place - 1) / 2])) {
        put(queue, place, queue->heap[(place - 1) / 2]);
        place = (place - 1) / 2;
    }
    put(queue, place, entry);
}

void ready_clear(ReadyQueue *queue) {
    queue->count = 0;
    queue->heap[0] = (Ready){CYCLES_NEVER, MAX_CES};
}

void ready_add(ReadyQueue *queue, Ready entry) {
    sift_up(queue, queue->count++, entry);
}

void ready_advance(ReadyQueue *queue, Ready entry) {
    sift_up(queue, queue->place[entry.ce], entry);
}

void ready_replace_first(ReadyQueue *queue, Ready entry) {
    uint32_t place = 0;
    for (uint32_t child = 1; child < queue->count; child = 2 * place + 1) {
        if (child + 1 < queue->count &&
            ready_precedes(queue->heap[child + 1], queue->heap[child])) {
            child++;
        }
        if (!ready_precedes(queue->heap[child], entry)) {
            break;
        }
        put(queue, place, queue->heap[child]);
        place = child;
    }
    put(queue, place, entry);
}

void ready_remove_first(ReadyQueue *queue) {
    if (queue->count == 1) {
        ready_clear(queue);
    } else {
        queue->count--;
        ready_replace_first(queue, queue->heap[queue->count]);
    }
}
