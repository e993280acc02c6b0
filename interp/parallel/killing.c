#include "interp/parallel/killing.h"

#include "interp/parallel/futures.h"
#include "interp/parallel/joins.h"
#include "interp/process/lifecycle.h"

/* A future may still be wanted by somebody, so it is never killed, only put off. */
static void shelve_futures(Worker *worker, const Process *process) {
    Process *child = process->family.youngest_child;
    while (child != NULL) {
        Process *next = child->family.older_sibling;
        if (child->kind == PROCESS_FUTURE) {
            shelve_future(worker, child);
        }
        child = next;
    }
}

void kill_with_descendants(Worker *worker, Process *process, int64_t by) {
    /* Only `descendants` records a family, and one may be too deep to recurse over. */
    Buffer doomed = {0};
    for (;;) {
        shelve_futures(worker, process);
        for (Process *child = process->family.youngest_child; child != NULL;
             child = child->family.older_sibling) {
            if (child->kind == PROCESS_CHILD && !child->killed) {
                as_vector(as_join(child->result_to)->children)->items[child->index] = 0;
                buffer_append(&doomed, &child, sizeof(Process *));
            }
        }
        kill_process(worker, process, by);
        if (doomed.length == 0) {
            break;
        }
        doomed.length -= sizeof(Process *);
        process = *(Process **)(void *)(doomed.bytes + doomed.length);
    }
    buffer_free(&doomed);
}
