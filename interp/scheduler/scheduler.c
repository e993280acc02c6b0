/* The mechanism that all policies share: the queues and their locks, and waking idle CEs.
 *
 * Each CE is running a process, searching for one, or idle. Whenever more processes are
 * available than CEs are searching, idle CEs are woken until the numbers match. So the kernel
 * never wakes a CE in vain, and never leaves one asleep that has work. */
#include "interp/scheduler/scheduler.h"

#include "interp/runtime/deadlines.h"
#include "interp/scheduler/policy.h"

static const Policy *const policies[] = {
#define POLICY(enumerator, name) [enumerator] = &name##_policy,
#include "interp/config/policies.def"
#undef POLICY
};

void adopt_policy(Runtime *runtime) {
    runtime->censuses[runtime->census_count++] = &runtime->census;
    runtime->policy = policies[runtime->world.machine->policy];
    runtime->world.lazy_futures = runtime->policy->lazy_futures;
}

void add_worker(Runtime *runtime, Worker *worker) {
    const Machine *machine = worker_machine(worker);
    worker->runtime = runtime;
    worker->vm.idle_ces = &runtime->idle_count;
    worker->slice_end = CYCLES_NEVER;
    worker->swap_at = CYCLES_NEVER;
    worker->interrupt_at = CYCLES_NEVER;
    worker->links.interrupt_at = CYCLES_NEVER;
    worker->local.ce = worker_ce(worker)->id;
    worker->local.exclusive = !machine->steal_resumed && !runtime->policy->always_steals;
    worker->reserved.exclusive = true;
    worker->arrivals.exclusive = true;
    runtime->workers[worker_ce(worker)->id] = worker;
    worker->census = &runtime->census;
    worker->census->searching++;
}

static void pass_queue_lock(Worker *worker, RunQueue *queue) {
    const Machine *machine = worker_machine(worker);
    const Cycles hold = queue == &worker->local ? machine->cost_object_lock : machine->cost_queue;
    pass_lock(worker_context(worker), &queue->lock, LOCK_OF_RUN_QUEUE, hold);
}

static void stop_idling(Worker *sleeper) {
    sleeper->idle = false;
    sleeper->runtime->idle_count--;
    sleeper->census->searching++;
}

static void wake(const Worker *worker, Worker *sleeper) {
    if (sleeper->idle) {
        stop_idling(sleeper);
        ce_wake(worker_ce(worker), worker_ce(sleeper));
    }
}

/* Wakes one idle CE, lowest number first, for each available process that no CE is searching
 * for. */
static void wake_idle_ces(const Worker *worker) {
    const Runtime *runtime = worker->runtime;
    if (runtime->idle_count == 0) {
        return;
    }
    const Census total = total_census(runtime);
    int64_t unsought = total.available - total.searching;
    for (uint32_t id = 0; unsought > 0 && runtime->idle_count > 0; id++) {
        unsought -= runtime->workers[id]->idle;
        wake(worker, runtime->workers[id]);
    }
}

void wake_all_idle(const Worker *worker) {
    for (uint32_t id = 0; worker->runtime->idle_count > 0; id++) {
        wake(worker, worker->runtime->workers[id]);
    }
}

static bool is_prioritised(const Process *process, const RunQueue *queue, const Runtime *runtime) {
    return process->priority != 0 && queue == &runtime->shared;
}

/* `owner` is the CE to wake for it, or NULL for any. */
static void enqueue(Worker *worker, RunQueue *queue, Worker *owner, Process *process) {
    Runtime *runtime = worker->runtime;
    if (process->bound_to != NOWHERE) {
        owner = runtime->workers[process->bound_to];
        queue = &owner->reserved;
    } else if (process->priority != 0 && owner == NULL) {
        queue = &runtime->shared;
    }
    if (!worker_ce(worker)->is_local) {
        process->arrival = runtime->arrivals++;
    }
    if (is_prioritised(process, queue, runtime)) {
        priority_queue_add(worker_context(worker), &runtime->prioritised, process);
    } else {
        queue_append(&queue->processes, process);
    }
    pass_queue_lock(worker, queue);
    process->state = PROCESS_READY;
    process->run_queue = queue;
    process->busy_until = worker_ce(worker)->clock;
    worker->census->available += !queue->exclusive;
    if (owner != NULL) {
        wake(worker, owner);
    }
    wake_idle_ces(worker);
}

void schedule_new(Worker *worker, Process *process) {
    enqueue(worker, worker->runtime->policy->make_ready(worker, READY_NEW), NULL, process);
}

void schedule_resumed(Worker *worker, Process *process) {
    enqueue(worker, worker->runtime->policy->make_ready(worker, READY_RESUMED), NULL, process);
}

void schedule_shared(Worker *worker, Process *process) {
    enqueue(worker, &worker->runtime->shared, NULL, process);
}

void schedule_arrival(Worker *worker, Worker *destination, Process *process) {
    enqueue(worker, &destination->arrivals, destination, process);
}

void unschedule(Worker *worker, Process *process) {
    RunQueue *queue = process->run_queue;
    pass_queue_lock(worker, queue);
    if (is_prioritised(process, queue, worker->runtime)) {
        priority_queue_remove(&worker->runtime->prioritised, process);
    } else {
        queue_remove(&queue->processes, process);
    }
    process->run_queue = NULL;
    worker->census->available -= !queue->exclusive;
}

void release_ce(Worker *worker) {
    worker->process = NULL;
    worker->vm.stack = NULL;
    worker->vm.cx.pid = NO_PROCESS;
    worker->census->searching++;
}

void stop_searching(const Worker *worker) {
    worker->census->searching--;
}

static Process *steal(Worker *worker) {
    Process *process = worker->runtime->policy->steal(worker);
    const uint32_t victim = process->run_queue->ce;
    unschedule(worker, process);
    worker->runtime->counters.steals++;
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_STEAL, .pid = process->id, .other = victim});
    return process;
}

bool has_ready_process(const Worker *worker) {
    return total_census(worker->runtime).available > 0 || worker->local.processes.first != NULL ||
           worker->reserved.processes.first != NULL;
}

/* Moves the processes of this CE's local queue to the back of the shared one. */
static void share_local_queue(Worker *worker) {
    while (worker->local.processes.first != NULL) {
        Process *process = worker->local.processes.first;
        unschedule(worker, process);
        schedule_shared(worker, process);
    }
}

void schedule_preempted(Worker *worker, Process *process) {
    share_local_queue(worker);
    schedule_shared(worker, process);
}

/* A hint to the host's cache, which a long queue outgrows. It changes no result. */
static void prefetch_successors(const Process *process) {
    const Process *next = process->next;
    if (next != NULL) {
        __builtin_prefetch(next->stack.buffer, 1);
        __builtin_prefetch(untag(next->result_to, tag_of(next->result_to)), 1);
        prefetch_process(next->next);
    }
    const Value thunk = process->stack.frame[CLOSURE_SLOT];
    __builtin_prefetch(untag(thunk, tag_of(thunk)));
}

/* Takes a process out of its queue, in the order that scheduler.h lists. */
static Process *take_first(Worker *worker) {
    const Runtime *runtime = worker->runtime;
    Process *prioritised = priority_queue_first(&runtime->prioritised);
    Process *process = worker->arrivals.processes.first;
    if (process == NULL) {
        process = prioritised != NULL && prioritised->priority > 0 ? prioritised
                                                                   : runtime->policy->take(worker);
    }
    if (process == NULL && total_census(runtime).available > (int64_t)runtime->prioritised.count) {
        return steal(worker);
    }
    process = process != NULL ? process : prioritised;
    if (process == NULL) {
        return NULL;
    }
    if (process == worker->runtime->shared.processes.first) {
        prefetch_successors(process);
    }
    unschedule(worker, process);
    return process;
}

/* Processes from the local queue go on with the same time slice. Otherwise two that keep
 * resuming each other could starve the shared queue. A local operation leaves the end of a slice
 * to the next poll. */
Process *take_ready(Worker *worker) {
    if (!worker_ce(worker)->is_local && slice_has_expired(worker)) {
        share_local_queue(worker);
    }
    const Process *next_resumed = worker->local.processes.last;
    Process *process = take_first(worker);
    if (process == NULL) {
        return NULL;
    }
    stop_searching(worker);
    wake_idle_ces(worker);
    ask_for_lazy_work(worker);
    if (process != next_resumed) {
        worker->slice_end = CYCLES_NEVER;
    }
    return process;
}

/* The CE that is asked passes the request on if it cannot satisfy all the idle CEs. Under
 * `native` a stack's marks may change while they are read here, so each CE also looks for idle
 * ones when it polls. */
void ask_for_lazy_work(const Worker *worker) {
    const Machine *machine = worker_machine(worker);
    if (!worker->runtime->policy->lazy_futures || worker->runtime->idle_count == 0) {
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

void park_idle(Worker *worker, Cycles until) {
    worker->idle = true;
    worker->runtime->idle_count++;
    stop_searching(worker);
    ask_for_lazy_work(worker);
    ce_park(worker_ce(worker), ACTIVITY_IDLE, until);
    if (worker->idle) {
        stop_idling(worker);
    }
}

bool is_last_awake(const Worker *worker) {
    return worker->runtime->idle_count + 1 == worker_machine(worker)->hardware.processors;
}
