/* Work stealing, after Blumofe and Leiserson. Each CE's local queue is a deque. The CE pushes the
 * processes that it makes or resumes at the back, and takes from the back, so it works depth first.
 * A CE with nothing to do steals from the front of a random victim's deque, where the oldest
 * process is, and so usually the biggest piece of work. */
#include "interp/scheduler/policy.h"
#include "support/word_map.h"

static RunQueue *push_locally(Worker *worker, ReadyReason reason) {
    (void)reason;
    return &worker->local;
}

/* The victims follow from the run's seed, the thief and how many processes have been made ready so
 * far, so a run can be repeated. Looking at an empty deque is free, as under the other policies. */
static Process *steal_from_random_victim(const Worker *thief) {
    const Runtime *runtime = thief->runtime;
    const uint64_t others = (uint64_t)worker_machine(thief)->hardware.processors - 1;
    uint64_t random = hash_combine(runtime->world.invocation.seed, worker_ce(thief)->id);
    Process *oldest = NULL;
    for (uint64_t draw = runtime->arrivals; oldest == NULL; draw++) {
        random = hash_combine(random, draw);
        oldest = neighbour(thief, 1 + (int64_t)(random % others))->local.processes.first;
    }
    return oldest;
}

const Policy steal_policy = {
    .always_steals = true,
    .works_locally = true,
    .make_ready = push_locally,
    .take = fifo_take,
    .steal = steal_from_random_victim,
};
