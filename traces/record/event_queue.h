/* Sorts events by time. CEs run ahead of each other, so their events arrive out of order, and each
 * waits here until no earlier one can come. Events of one time keep their order of arrival. A
 * zeroed queue is empty. */
#pragma once

#include "traces/format/event.h"

typedef struct QueuedEvent QueuedEvent;

typedef struct {
    QueuedEvent **entries;
    size_t count;
    size_t capacity;
    uint64_t arrivals;
} EventQueue;

/* Copies the event and its text. */
void event_queue_add(EventQueue *queue, const Event *event);

/* Takes out the events up to `time`, in order, and passes each to `take`. */
void event_queue_release(EventQueue *queue, int64_t time,
                         void (*take)(void *context, const Event *event), void *context);
void event_queue_free(EventQueue *queue);
