#include "interp/process/promises.h"

#include "interp/object/allocate.h"
#include "interp/process/lifecycle.h"

void claim_promise(Worker *worker, Value promise) {
    Promise *place = as_object(promise);
    Process *process = worker->process;
    pass_object_lock(worker, &place->waitable.lock, GUARDS_FUTURE);
    if (place->claimant == NULL) {
        place->claimant = process;
        process->claims = cons(&worker->vm.cx, promise, process->claims);
    } else if (place->claimant != process) {
        block_process(worker, WAIT_PROMISE, promise);
    }
}

void release_promise(Worker *worker, Value promise) {
    Promise *place = as_object(promise);
    Process *process = worker->process;
    pass_object_lock(worker, &place->waitable.lock, GUARDS_FUTURE);
    if (place->claimant != process) {
        return;
    }
    Value *link = &process->claims;
    while (car(*link) != promise) {
        link = &as_pair(*link)->cdr;
    }
    *link = cdr(*link);
    place->claimant = NULL;
    resume_waiters(worker, promise, process->id);
}
