/* A scheduling policy decides in which queue a ready process waits, and which one a CE takes next.
 * To add one, write NAME_policy in interp/scheduler/NAME.c and a row in interp/config/policies.def.
 *
 * There is one shared queue, and a local queue for each CE. A policy only chooses. scheduler.c
 * moves the processes, charges for the locks and wakes idle CEs. It also sees to priorities, time
 * slices and processes that are bound to a CE, so every policy has those. All the functions are
 * called inside an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

typedef enum {
    READY_NEW,     /* The worker has just made the process. */
    READY_RESUMED, /* The worker has ended its wait, or split it off a stack. */
} ReadyReason;

typedef struct Policy {
    /* Whether the body of a future runs in place, and becomes a process only if a CE is idle. */
    bool lazy_futures;
    /* Whether idle CEs steal even when `scheduler.steal_resumed` is false. */
    bool always_steals;
    /* Whether a process is always made ready in the local queue, and the last there taken first.
     * Futures that are not lazy can then do without the mutex of `native`; see
     * interp/parallel/local_steps.h. */
    bool works_locally;

    /* The queue at whose back a process is to wait: the shared queue or the worker's local one. */
    RunQueue *(*make_ready)(Worker *worker, ReadyReason reason);

    /* The process to run next, from the worker's local queue or first_shared. NULL if there is
     * none. */
    Process *(*take)(const Worker *worker);

    /* A process from another worker's local queue. It is called only when `take` has found nothing
     * and some other local queue is not empty. */
    Process *(*steal)(const Worker *thief);
} Policy;

#define POLICY(enumerator, name) extern const Policy name##_policy;
#include "interp/config/policies.def"
#undef POLICY

/* The older of the first process in the shared queue and the first that is reserved for this CE. */
static inline Process *first_shared(const Worker *worker) {
    Process *shared = worker->runtime->shared.processes.first;
    Process *reserved = worker->reserved.processes.first;
    const bool reserved_is_older =
        shared == NULL || (reserved != NULL && reserved->arrival < shared->arrival);
    return reserved_is_older ? reserved : shared;
}

/* The worker `step` CEs after this one, counting round the machine. */
static inline Worker *neighbour(const Worker *worker, int64_t step) {
    const int64_t count = worker_machine(worker)->hardware.processors;
    return worker->runtime->workers[(worker_ce(worker)->id + step) % count];
}

/* The parts of `fifo`, for other policies to share. */
RunQueue *fifo_make_ready(Worker *worker, ReadyReason reason);
Process *fifo_take(const Worker *worker);
Process *fifo_steal(const Worker *thief);
