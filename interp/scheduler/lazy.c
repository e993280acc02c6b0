/* Lazy task creation, after Mohr, Kranz and Halstead. The queues are those of `fifo`, but the body
 * of a future runs at once on its parent's stack. When a CE is idle, the oldest parent is split off
 * into the local queue, from which the idle CE steals it. See interp/parallel/lazy_tasks.h. */
#include "interp/scheduler/policy.h"

const Policy lazy_policy = {
    .lazy_futures = true,
    .always_steals = true,
    .make_ready = fifo_make_ready,
    .take = fifo_take,
    .steal = fifo_steal,
};
