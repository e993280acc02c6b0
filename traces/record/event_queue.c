/* A binary heap of pointers. Each event is allocated together with its text. */
#include "traces/record/event_queue.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "support/binary_heap.h"
#include "support/memory.h"

struct QueuedEvent {
    uint64_t arrival;
    Event event;
    char text[];
};

static bool precedes(const QueuedEvent *a, const QueuedEvent *b) {
    return a->event.time != b->event.time ? a->event.time < b->event.time : a->arrival < b->arrival;
}

static void put(EventQueue *queue, size_t index, QueuedEvent *entry) {
    queue->entries[index] = entry;
}

DEFINE_BINARY_HEAP(heap, EventQueue, QueuedEvent *, precedes, put)

void event_queue_add(EventQueue *queue, const Event *event) {
    QueuedEvent *queued = must_resize(NULL, 1, sizeof *queued + event->text_length);
    queued->arrival = queue->arrivals++;
    queued->event = *event;
    if (event->text != NULL) {
        queued->event.text = memcpy(queued->text, event->text, event->text_length);
    }
    if (queue->count == queue->capacity) {
        queue->capacity = 2 * queue->capacity + 64;
        queue->entries = must_resize(queue->entries, queue->capacity, sizeof(QueuedEvent *));
    }
    heap_sift_up(queue, queue->count++, queued);
}

void event_queue_release(EventQueue *queue, int64_t time,
                         void (*take)(void *context, const Event *event), void *context) {
    while (queue->count > 0 && queue->entries[0]->event.time <= time) {
        QueuedEvent *first = queue->entries[0];
        queue->count--;
        heap_sift(queue, 0, queue->entries[queue->count]);
        take(context, &first->event);
        free(first);
    }
}

void event_queue_free(EventQueue *queue) {
    for (size_t i = 0; i < queue->count; i++) {
        free(queue->entries[i]);
    }
    free(queue->entries);
    *queue = (EventQueue){0};
}
