/* The linked lists of processes. The links are inside each Process, so nothing is allocated. */
#include "interp/runtime/process.h"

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

void family_adopt(Process *parent, Process *child) {
    Process *sibling = parent->family.youngest_child;
    child->family = (Family){.parent = parent, .older_sibling = sibling};
    if (sibling != NULL) {
        sibling->family.younger_sibling = child;
    }
    parent->family.youngest_child = child;
}

void family_leave(Process *process) {
    const Family *family = &process->family;
    for (Process *child = family->youngest_child; child != NULL;
         child = child->family.older_sibling) {
        child->family.parent = NULL;
    }
    if (family->parent == NULL) {
        return;
    }
    if (family->older_sibling != NULL) {
        family->older_sibling->family.younger_sibling = family->younger_sibling;
    }
    if (family->younger_sibling != NULL) {
        family->younger_sibling->family.older_sibling = family->older_sibling;
    } else {
        family->parent->family.youngest_child = family->older_sibling;
    }
}
