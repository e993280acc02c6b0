/* The exit goes from process to process, the youngest first, so that a child cleans up before its
 * parent. Each runs its own thunks, since they may need its promises or its escapes. */
#include "interp/worker/exiting.h"

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/parallel/continuations.h"
#include "interp/parallel/monitors.h"
#include "interp/process/lifecycle.h"
#include "interp/scheduler/scheduler.h"
#include "interp/text/stack.h"
#include "interp/worker/ending.h"

static void involve(Buffer *involved, Process *process) {
    if (!process->exiting) {
        process->exiting = true;
        STACK_PUSH(involved, Process *, process);
    }
}

/* A process's maker counts as waiting for it, since whether it has begun to is a matter of timing.
 * The main process stands in for a maker that has ended. Nobody waits for a spawned process. */
static void involve_waiters(Buffer *involved, const Process *process, Process *main) {
    if (process->kind == PROCESS_MAIN || process->kind == PROCESS_SPAWNED ||
        process->kind == PROCESS_THREAD) {
        return;
    }
    involve(involved, process->maker->id == process->maker_id ? process->maker : main);
    for (Process *waiter = as_waitable(process->result_to)->waiters.first; waiter != NULL;
         waiter = waiter->next) {
        involve(involved, waiter);
    }
}

static void mark_exiting(Worker *worker) {
    Process *main = youngest_process(worker->runtime);
    while (main->older != NULL) {
        main = main->older;
    }
    Buffer *involved = scratch_buffer(worker_context(worker));
    involve_waiters(involved, worker->process, main);
    for (size_t i = 0; i < STACK_COUNT(involved, Process *); i++) {
        involve_waiters(involved, *STACK_AT(involved, Process *, i), main);
    }
}

static bool holds_closure(const Process *process) {
    const bool released = process->state == PROCESS_WAITING &&
                          (process->reason == WAIT_CVAR || process->reason == WAIT_REENTRY);
    return process->kind == PROCESS_BODY && !released;
}

/* NULL if no thunks are left to run. An exclusive closure must be released first, in case a thunk
 * calls it, so its body has a turn even without thunks of its own. */
static Process *next_to_exit(const Worker *worker) {
    Process *next = NULL;
    for (Process *process = youngest_process(worker->runtime); process != NULL;
         process = process->older) {
        if (!process->exiting || process->killed || process == worker->process) {
            continue;
        }
        if (process->dynamic.winds != NIL) {
            return next != NULL ? next : process;
        }
        if (next == NULL && holds_closure(process)) {
            next = process;
        }
    }
    return NULL;
}

static void stop_for_good(Worker *worker) {
    if (worker->process->kind == PROCESS_BODY) {
        wait_on_cvar(worker, make_cvar(worker_context(worker)));
    } else {
        block_process(worker, WAIT_SUSPENDED, FALSE_VALUE);
    }
}

void pass_exit_on(Worker *worker, int code) {
    mark_exiting(worker);
    Process *next = next_to_exit(worker);
    if (next == NULL) {
        exit_run(worker, code);
    }
    request_exit(worker, next, code);
    stop_for_good(worker);
    /* It runs next on this CE, or it might wait behind a process that never ends. */
    if (next->state == PROCESS_READY) {
        unschedule(worker, next);
        schedule_resumed(worker, next);
    }
}
