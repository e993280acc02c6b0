/* The tree of processes may be too deep to recurse over, so it is walked with an explicit stack. */
#include "interp/parallel/killing.h"

#include "interp/parallel/futures.h"
#include "interp/parallel/joins.h"
#include "interp/process/lifecycle.h"

/* Another process may still want a future's value, so a future is shelved and never killed. */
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
    /* Unless `scheduler.kill` is `descendants`, no process has a family, and this kills just
     * one. */
    Buffer to_kill = {0};
    for (;;) {
        shelve_futures(worker, process);
        for (Process *child = process->family.youngest_child; child != NULL;
             child = child->family.older_sibling) {
            if (child->kind == PROCESS_CHILD && !child->killed) {
                as_vector(as_join(child->result_to)->children)->items[child->index] = 0;
                buffer_append(&to_kill, &child, sizeof(Process *));
            }
        }
        kill_process(worker, process, by);
        if (to_kill.length == 0) {
            break;
        }
        to_kill.length -= sizeof(Process *);
        process = *(Process **)(void *)(to_kill.bytes + to_kill.length);
    }
    buffer_free(&to_kill);
}
