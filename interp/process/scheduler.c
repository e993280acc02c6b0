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
    pass_queue_lock(worker, queue);
    process->state = PROCESS_READY;
    process->run_queue = queue;
    process->busy_until = worker_ce(worker)->clock;
    queue_append(&queue->processes, process);
    worker->runtime->takeable += is_takeable(worker, queue);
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
    queue_remove(&queue->processes, process);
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

Process *take_ready(Worker *worker) {
    Process *process = worker->resumed.processes.last;
    if (process == NULL) {
        process = worker->runtime->fresh.processes.first;
    }
    if (process != NULL) {
        unschedule(worker, process);
    } else {
        process = steal(worker);
    }
    if (process != NULL) {
        worker->runtime->seeking_count--;
        wake_for_surplus(worker);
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
