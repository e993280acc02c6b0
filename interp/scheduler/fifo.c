/* The scheduler of the PaiLisp paper. New processes wait in the shared queue, first in, first out.
 * A resumed process waits in the local queue of the CE that resumed it, which the paper calls the
 * resume queue. A CE looks there first, and takes the process that it resumed last. */
#include "interp/scheduler/policy.h"

RunQueue *fifo_make_ready(Worker *worker, ReadyReason reason) {
    return reason == READY_NEW ? &worker->runtime->shared : &worker->local;
}

Process *fifo_take(const Worker *worker) {
    Process *newest = worker->local.processes.last;
    return newest != NULL ? newest : first_shared(worker);
}

/* Each thief starts with its next neighbour, so that they do not all pick the same victim. */
Process *fifo_steal(const Worker *thief) {
    Process *oldest = NULL;
    for (int64_t step = 1; oldest == NULL; step++) {
        oldest = neighbour(thief, step)->local.processes.first;
    }
    return oldest;
}

const Policy fifo_policy = {
    .make_ready = fifo_make_ready,
    .take = fifo_take,
    .steal = fifo_steal,
};
