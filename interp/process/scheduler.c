#include "interp/process/scheduler.h"

#include "interp/process/whereabouts.h"

static bool is_takeable(const Worker *worker, const RunQueue *queue) {
    return queue == &worker->runtime->fresh || worker_machine(worker)->steal_resumed;
}

static void pass_queue_lock(const Worker *worker, RunQueue *queue) {
    const Machine *machine = worker_machine(worker);
    const bool own = queue == &worker->resumed;
    ce_pass_lock(worker_ce(worker), &queue->lock,
                 own ? machine->cost_object_lock : machine->cost_queue);
}

static void stop_idling(Worker *sleeper) {
    sleeper->idle = false;
    sleeper->runtime->idle_count--;
    sleeper->runtime->seeking_count++;
}

/* Keeps the schedule greedy: no CE is left idle while a process that it could take is waiting. */
static void wake_for_surplus(const Worker *worker) {
    const Runtime *runtime = worker->runtime;
    for (uint32_t id = 0; runtime->idle_count > 0 && runtime->takeable > runtime->seeking_count;
         id++) {
        Worker *sleeper = runtime->workers[id];
        if (sleeper->idle) {
            stop_idling(sleeper);
            ce_wake(worker_ce(worker), worker_ce(sleeper));
        }
    }
}

static void enqueue(Worker *worker, RunQueue *queue, Process *process) {
    Runtime *runtime = worker->runtime;
    if (process->priority != 0) {
        queue = &runtime->fresh;
        priority_queue_add(&worker->vm.cx, &runtime->ranked, process);
    } else {
        queue_append(&queue->processes, process);
    }
    pass_queue_lock(worker, queue);
    process->state = PROCESS_READY;
    process->run_queue = queue;
    process->busy_until = worker_ce(worker)->clock;
    runtime->takeable += is_takeable(worker, queue);
    wake_for_surplus(worker);
}

void schedule_new(Worker *worker, Process *process) {
    enqueue(worker, &worker->runtime->fresh, process);
}

void schedule_resumed(Worker *worker, Process *process) {
    enqueue(worker, &worker->resumed, process);
}

void unschedule(Worker *worker, Process *process) {
    RunQueue *queue = process->run_queue;
    pass_queue_lock(worker, queue);
    if (process->priority != 0) {
        priority_queue_remove(&worker->runtime->ranked, process);
    } else {
        queue_remove(&queue->processes, process);
    }
    process->run_queue = NULL;
    worker->runtime->takeable -= is_takeable(worker, queue);
}

void vacate(Worker *worker) {
    worker->process = NULL;
    worker->vm.stack = NULL;
    worker->vm.cx.pid = NO_PROCESS;
    worker->runtime->seeking_count++;
}

/* The oldest process of the next CE round that has any: the one its owner would get to last. */
static Process *steal(Worker *worker) {
    Runtime *runtime = worker->runtime;
    const uint32_t count = (uint32_t)worker_machine(worker)->processors;
    for (uint32_t step = 1; runtime->takeable > 0 && step < count; step++) {
        const uint32_t victim = (worker_ce(worker)->id + step) % count;
        Process *process = runtime->workers[victim]->resumed.processes.first;
        if (process != NULL) {
            unschedule(worker, process);
            runtime->counters.steals++;
            record_event(worker, (Event){.kind = EVENT_STEAL, .pid = process->id, .other = victim});
            return process;
        }
    }
    return NULL;
}

bool slice_has_expired(const Worker *worker) {
    return worker->vm.poll_at != CYCLES_NEVER && ce_now(worker_ce(worker)) >= worker->vm.poll_at;
}

void renew_slice(Worker *worker) {
    const Cycles slice = worker_machine(worker)->time_slice;
    worker->vm.poll_at = slice > 0 ? ce_now(worker_ce(worker)) + slice : CYCLES_NEVER;
}

bool has_rival(const Worker *worker) {
    return worker->runtime->takeable > 0 || worker->resumed.processes.first != NULL;
}

void share_resumed(Worker *worker) {
    while (worker->resumed.processes.first != NULL) {
        Process *process = worker->resumed.processes.first;
        unschedule(worker, process);
        schedule_new(worker, process);
    }
}

static Process *take_first(Worker *worker) {
    Runtime *runtime = worker->runtime;
    Process *ranked = priority_queue_first(&runtime->ranked);
    Process *process = ranked != NULL && ranked->priority > 0 ? ranked : NULL;
    if (process == NULL) {
        process = worker->resumed.processes.last;
    }
    if (process == NULL) {
        process = runtime->fresh.processes.first;
    }
    if (process == NULL) {
        Process *stolen = steal(worker);
        if (stolen != NULL || ranked == NULL) {
            return stolen;
        }
        process = ranked;
    }
    unschedule(worker, process);
    return process;
}

/* Processes from the resume queue share one time slice, or two that keep resuming each other could
 * starve the shared queue. */
Process *take_ready(Worker *worker) {
    if (slice_has_expired(worker)) {
        share_resumed(worker);
    }
    const Process *next_resumed = worker->resumed.processes.last;
    Process *process = take_first(worker);
    if (process == NULL) {
        return NULL;
    }
    worker->runtime->seeking_count--;
    wake_for_surplus(worker);
    if (process != next_resumed) {
        worker->vm.poll_at = CYCLES_NEVER;
    }
    return process;
}

void stand_idle(Worker *worker) {
    worker->idle = true;
    worker->runtime->idle_count++;
    worker->runtime->seeking_count--;
    ce_park(worker_ce(worker), ACTIVITY_IDLE, CYCLES_NEVER);
    if (worker->idle) {
        stop_idling(worker);
    }
}

bool is_last_awake(const Worker *worker) {
    return worker->runtime->idle_count + 1 == worker_machine(worker)->processors;
}
