#include "interp/scheduler/scheduler.h"

#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"

void enrol_worker(Runtime *runtime, Worker *worker) {
    const Machine *machine = worker_machine(worker);
    worker->runtime = runtime;
    worker->vm.idle_ces = &runtime->idle_count;
    worker->slice_end = CYCLES_NEVER;
    worker->swap_at = CYCLES_NEVER;
    worker->interrupt_at = CYCLES_NEVER;
    worker->links.interrupt_at = CYCLES_NEVER;
    worker->resumed.exclusive = !machine->steal_resumed && machine->policy != POLICY_LAZY;
    worker->reserved.exclusive = true;
    worker->arrivals.exclusive = true;
    runtime->workers[worker_ce(worker)->id] = worker;
    runtime->seeking_count++;
}

static void pass_queue_lock(const Worker *worker, RunQueue *queue) {
    const Machine *machine = worker_machine(worker);
    const bool own = queue == &worker->resumed;
    const Cycles wait = ce_pass_lock(worker_ce(worker), &queue->lock,
                                     own ? machine->cost_object_lock : machine->cost_queue);
    ce_count_wait(worker_ce(worker), GUARDS_RUN_QUEUE, wait);
}

static void stop_idling(Worker *sleeper) {
    sleeper->idle = false;
    sleeper->runtime->idle_count--;
    sleeper->runtime->seeking_count++;
}

static void wake(const Worker *worker, Worker *sleeper) {
    if (sleeper->idle) {
        stop_idling(sleeper);
        ce_wake(worker_ce(worker), worker_ce(sleeper));
    }
}

/* Keeps the schedule greedy: no CE is left idle while a process that it could take is waiting. */
static void wake_for_surplus(const Worker *worker) {
    const Runtime *runtime = worker->runtime;
    for (uint32_t id = 0; runtime->takeable > runtime->seeking_count && runtime->idle_count > 0;
         id++) {
        wake(worker, runtime->workers[id]);
    }
}

static bool is_ranked(const Process *process, const RunQueue *queue, const Runtime *runtime) {
    return process->priority != 0 && queue == &runtime->fresh;
}

/* `owner` is the CE to wake for it, or NULL for any. */
static void enqueue(Worker *worker, RunQueue *queue, Worker *owner, Process *process) {
    Runtime *runtime = worker->runtime;
    if (process->bound_to != NOWHERE) {
        owner = runtime->workers[process->bound_to];
        queue = &owner->reserved;
    } else if (process->priority != 0 && owner == NULL) {
        queue = &runtime->fresh;
    }
    process->arrival = runtime->arrivals++;
    if (is_ranked(process, queue, runtime)) {
        priority_queue_add(&worker->vm.cx, &runtime->ranked, process);
    } else {
        queue_append(&queue->processes, process);
    }
    pass_queue_lock(worker, queue);
    process->state = PROCESS_READY;
    process->run_queue = queue;
    process->busy_until = worker_ce(worker)->clock;
    runtime->takeable += !queue->exclusive;
    if (owner != NULL) {
        wake(worker, owner);
    }
    wake_for_surplus(worker);
}

void schedule_new(Worker *worker, Process *process) {
    enqueue(worker, &worker->runtime->fresh, NULL, process);
}

void schedule_resumed(Worker *worker, Process *process) {
    enqueue(worker, &worker->resumed, NULL, process);
}

void schedule_reserved(Worker *worker, Worker *owner, Process *process) {
    enqueue(worker, &owner->reserved, owner, process);
}

void schedule_arrival(Worker *worker, Worker *destination, Process *process) {
    enqueue(worker, &destination->arrivals, destination, process);
}

void unschedule(Worker *worker, Process *process) {
    RunQueue *queue = process->run_queue;
    pass_queue_lock(worker, queue);
    if (is_ranked(process, queue, worker->runtime)) {
        priority_queue_remove(&worker->runtime->ranked, process);
    } else {
        queue_remove(&queue->processes, process);
    }
    process->run_queue = NULL;
    worker->runtime->takeable -= !queue->exclusive;
}

void vacate(Worker *worker) {
    worker->process = NULL;
    worker->vm.stack = NULL;
    worker->vm.cx.pid = NO_PROCESS;
    worker->runtime->seeking_count++;
}

void stop_seeking(const Worker *worker) {
    worker->runtime->seeking_count--;
}

/* Each CE goes round the others starting with the next, so that they do not all pick on one. */
static Worker *neighbour(const Worker *worker, int64_t step) {
    return worker->runtime
        ->workers[(worker_ce(worker)->id + step) % worker_machine(worker)->hardware.processors];
}

static Process *steal(Worker *worker) {
    Runtime *runtime = worker->runtime;
    const int64_t count = worker_machine(worker)->hardware.processors;
    for (int64_t step = 1; runtime->takeable > runtime->ranked.count && step < count; step++) {
        const Worker *victim = neighbour(worker, step);
        Process *process = victim->resumed.processes.first;
        if (process != NULL) {
            unschedule(worker, process);
            runtime->counters.steals++;
            record_event(
                worker,
                (Event){.kind = EVENT_STEAL, .pid = process->id, .other = worker_ce(victim)->id});
            return process;
        }
    }
    return NULL;
}

bool has_rival(const Worker *worker) {
    return worker->runtime->takeable > 0 || worker->resumed.processes.first != NULL ||
           worker->reserved.processes.first != NULL;
}

void share_resumed(Worker *worker) {
    while (worker->resumed.processes.first != NULL) {
        Process *process = worker->resumed.processes.first;
        unschedule(worker, process);
        schedule_new(worker, process);
    }
}

static Process *first_in_reach(const Worker *worker) {
    const Runtime *runtime = worker->runtime;
    Process *ranked = priority_queue_first(&runtime->ranked);
    Process *shared = runtime->fresh.processes.first;
    Process *reserved = worker->reserved.processes.first;
    if (worker->arrivals.processes.first != NULL) {
        return worker->arrivals.processes.first;
    }
    if (ranked != NULL && ranked->priority > 0) {
        return ranked;
    }
    if (worker->resumed.processes.last != NULL) {
        return worker->resumed.processes.last;
    }
    return shared == NULL || (reserved != NULL && reserved->arrival < shared->arrival) ? reserved
                                                                                       : shared;
}

/* A long queue outgrows the host's caches, but it says which processes will be wanted next. */
static void prefetch_successors(const Process *process) {
    const Process *next = process->next;
    if (next != NULL) {
        __builtin_prefetch(next->stack.buffer, 1);
        __builtin_prefetch(untag(next->result_to, tag_of(next->result_to)), 1);
        prefetch_process(next->next);
    }
    const Value thunk = process->stack.frame[CLOSURE_SLOT];
    __builtin_prefetch(untag(thunk, tag_of(thunk)));
    if (is_future(process->result_to)) {
        prefetch_process(as_future(process->result_to)->waiters.first);
    }
}

static Process *take_first(Worker *worker) {
    Process *process = first_in_reach(worker);
    if (process == NULL) {
        Process *stolen = steal(worker);
        process = priority_queue_first(&worker->runtime->ranked);
        if (stolen != NULL || process == NULL) {
            return stolen;
        }
    }
    if (process == worker->runtime->fresh.processes.first) {
        prefetch_successors(process);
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
    stop_seeking(worker);
    wake_for_surplus(worker);
    ask_for_lazy_work(worker);
    if (process != next_resumed) {
        worker->slice_end = CYCLES_NEVER;
    }
    return process;
}

/* The CE that is asked passes the request on if it cannot satisfy all who are idle. Under `native`
 * a stack's marks change while they are looked at, so its own polls look for idle CEs too. */
void ask_for_lazy_work(const Worker *worker) {
    const Machine *machine = worker_machine(worker);
    if (machine->policy != POLICY_LAZY || worker->runtime->idle_count == 0) {
        return;
    }
    for (int64_t step = 1; step < machine->hardware.processors; step++) {
        const Worker *victim = neighbour(worker, step);
        if (victim->process != NULL && stack_mark_count(&victim->process->stack) > 0) {
            ce_interrupt(worker_ce(worker), worker_ce(victim));
            return;
        }
    }
}

void stand_idle(Worker *worker) {
    worker->idle = true;
    worker->runtime->idle_count++;
    stop_seeking(worker);
    ask_for_lazy_work(worker);
    ce_park(worker_ce(worker), ACTIVITY_IDLE, CYCLES_NEVER);
    if (worker->idle) {
        stop_idling(worker);
    }
}

bool is_last_awake(const Worker *worker) {
    return worker->runtime->idle_count + 1 == worker_machine(worker)->hardware.processors;
}
