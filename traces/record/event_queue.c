#include "traces/record/event_queue.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "traces/record/event_line.h"

struct QueuedEvent {
    uint64_t arrival;
    Event event;
    char text[];
};

static bool precedes(const QueuedEvent *a, const QueuedEvent *b) {
    return a->event.time != b->event.time ? a->event.time < b->event.time : a->arrival < b->arrival;
}

void event_queue_add(EventQueue *queue, const Event *event) {
    QueuedEvent *queued = must_resize(NULL, 1, sizeof *queued + event->text_length);
    queued->arrival = queue->arrivals++;
    queued->event = *event;
    if (event->text != NULL) {
        queued->event.text = memcpy(queued->text, event->text, event->text_length);
    }
    if (queue->count == queue->capacity) {
        queue->capacity = 2 * queue->capacity + 64;
        queue->heap = must_resize(queue->heap, queue->capacity, sizeof(QueuedEvent *));
    }
    size_t place = queue->count++;
    while (place > 0 && precedes(queued, queue->heap[(place - 1) / 2])) {
        queue->heap[place] = queue->heap[(place - 1) / 2];
        place = (place - 1) / 2;
    }
    queue->heap[place] = queued;
}

static QueuedEvent *take_first(EventQueue *queue) {
    QueuedEvent **heap = queue->heap;
    QueuedEvent *first = heap[0];
    QueuedEvent *last = heap[--queue->count];
    size_t place = 0;
    for (size_t child = 1; child < queue->count; child = 2 * place + 1) {
        if (child + 1 < queue->count && precedes(heap[child + 1], heap[child])) {
            child++;
        }
        if (!precedes(heap[child], last)) {
            break;
        }
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = last;
    return first;
}

void event_queue_write(EventQueue *queue, int64_t time, Buffer *lines) {
    while (queue->count > 0 && queue->heap[0]->event.time <= time) {
        QueuedEvent *first = take_first(queue);
        event_line_append(lines, &first->event);
        free(first);
    }
}

void event_queue_free(EventQueue *queue) {
    for (size_t i = 0; i < queue->count; i++) {
        free(queue->heap[i]);
    }
    free(queue->heap);
    *queue = (EventQueue){0};
}
