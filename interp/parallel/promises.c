/* Each process lists its claims, so that they can be released if it is killed. */
#include "interp/parallel/promises.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/process/lifecycle.h"

void claim_promise(Worker *worker, Value promise) {
    Promise *place = as_object(promise);
    Process *process = worker->process;
    pass_object_lock(worker, &place->waitable.lock, LOCK_OF_FUTURE);
    if (place->claimant == NULL) {
        place->claimant = process;
        process->claims = cons(worker_context(worker), promise, process->claims);
    } else if (place->claimant != process) {
        block_process(worker, WAIT_PROMISE, promise);
    }
}

/* Normally only the claimant may release a promise. But threads that a timer switches move
 * between processes without running dynamic-wind thunks. So a process that has taken over
 * another's frames may release a promise that it has finished. */
static bool may_release(const Process *process, const Promise *promise) {
    if (promise->claimant == NULL || promise->claimant == process) {
        return promise->claimant != NULL;
    }
    return process->has_foreign_frames &&
           strcmp(as_symbol(car(load_acquire(&promise->state)))->name, "done") == 0;
}

void release_promise(Worker *worker, Value promise) {
    Promise *place = as_object(promise);
    Process *process = worker->process;
    pass_object_lock(worker, &place->waitable.lock, LOCK_OF_FUTURE);
    if (!may_release(process, place)) {
        return;
    }
    report_order(worker_context(worker), ORDER_RELEASE, promise);
    Value *link = &place->claimant->claims;
    while (car(*link) != promise) {
        link = &as_pair(*link)->cdr;
    }
    *link = cdr(*link);
    place->claimant = NULL;
    resume_waiters(worker, promise, process->id);
}
