#include "interp/process/process.h"

_Static_assert(offsetof(Future, waiters) == offsetof(Waitable, waiters) &&
                   offsetof(Future, lock) == offsetof(Waitable, lock),
               "a future is a Waitable");

void queue_append(ProcessQueue *queue, Process *process) {
    process->next = NULL;
    process->previous = queue->last;
    if (queue->last != NULL) {
        queue->last->next = process;
    } else {
        queue->first = process;
    }
    queue->last = process;
}

void queue_remove(ProcessQueue *queue, Process *process) {
    if (process->previous != NULL) {
        process->previous->next = process->next;
    } else {
        queue->first = process->next;
    }
    if (process->next != NULL) {
        process->next->previous = process->previous;
    } else {
        queue->last = process->previous;
    }
}
