/* Each function that changes a deadline ends by working out the earliest again. */
#include "interp/runtime/deadlines.h"

Cycles end_of_period(const Worker *worker, Cycles period) {
    const Ce *ce = worker_ce(worker);
    return ce_now(ce) + cycles_max(period, ce_shortest_period(ce));
}

static bool has_come(const Worker *worker, Cycles time) {
    return time != CYCLES_NEVER && ce_now(worker_ce(worker)) >= time;
}

static bool can_be_preempted(const Worker *worker) {
    return worker->process == NULL || !is_critical(worker->process);
}

static void plan_poll(Worker *worker) {
    const Cycles preempt_at =
        can_be_preempted(worker) ? cycles_min(worker->slice_end, worker->swap_at) : CYCLES_NEVER;
    worker->vm.poll_at = cycles_min(preempt_at, worker->interrupt_at);
}

bool interrupt_is_due(const Worker *worker) {
    return has_come(worker, worker->interrupt_at);
}

void plan_interrupts(Worker *worker) {
    Process *process = worker->process;
    Timer *timer = &process->timer;
    worker->interrupt_at = CYCLES_NEVER;
    if (!is_critical(process)) {
        timer->dispatch = DISPATCH_NONE;
        if (timer->period > 0 && !timer->running) {
            timer->running = true;
            timer->due_at = end_of_period(worker, timer->period);
        }
        worker->interrupt_at =
            cycles_min(timer->running ? timer->due_at : CYCLES_NEVER,
                       is_attached(worker) ? worker->links.interrupt_at : CYCLES_NEVER);
    } else if (timer->dispatch != DISPATCH_NONE && process->dynamic.critical == make_fixnum(1)) {
        worker->interrupt_at = timer->due_at;
    }
    plan_poll(worker);
}

void hold_fresh_timer(Worker *worker) {
    Timer *timer = &worker->process->timer;
    if (timer->due_at == end_of_period(worker, timer->period)) {
        timer->running = false;
    }
}

bool slice_has_expired(const Worker *worker) {
    return has_come(worker, worker->slice_end) && can_be_preempted(worker);
}

void renew_slice(Worker *worker) {
    const Cycles given = worker_machine(worker)->time_slice;
    const Cycles slice = given > 0 ? given : worker->runtime->thread_slice;
    worker->slice_end = slice > 0 ? end_of_period(worker, slice) : CYCLES_NEVER;
    plan_poll(worker);
}

void start_time_slices(Worker *worker) {
    const double slice_ns = 10e6;
    const Cycles least_calls = 100;
    if (worker->slice_end == CYCLES_NEVER && !worker->runtime->world.follows_schedule) {
        const Machine *machine = worker_machine(worker);
        worker->runtime->thread_slice = cycles_max(
            1 + (Cycles)(slice_ns / machine->hardware.cycle_ns), least_calls * machine->cost_call);
        renew_slice(worker);
    }
}

bool swap_is_due(const Worker *worker) {
    return has_come(worker, worker->swap_at) && can_be_preempted(worker);
}

void postpone_swap(Worker *worker) {
    const Process *process = worker->process;
    const int32_t location = process->stack.location;
    const bool misplaced =
        location != NOWHERE && location != (int32_t)process->ce && process->bound_to == NOWHERE;
    worker->watched_location = location;
    worker->swap_at =
        misplaced ? end_of_period(worker, worker_machine(worker)->swap_threshold) : CYCLES_NEVER;
    plan_poll(worker);
}

void watch_location(Worker *worker) {
    if (worker->process->stack.location != worker->watched_location) {
        postpone_swap(worker);
    }
}

/* Futures are not lazy in a process that is bound to a CE, since no other CE could steal its
 * continuation. Nor are they when they get another priority than their parent's, since they must
 * then wait in the priority queue, or in a critical region, which they would share. */
void adjust_to_region(Worker *worker) {
    const Process *process = worker->process;
    const bool children_have_other_priority =
        worker_machine(worker)->priorities &&
        fixnum_value(process->dynamic.priority) != process->priority;
    worker->vm.eager = process->bound_to != NOWHERE || children_have_other_priority ||
                       is_critical(process) || worker->transformer_depth > 0;
    plan_interrupts(worker);
}

void adjust_to_process(Worker *worker) {
    const Process *process = worker->process;
    worker->vm.solo = !process->interruptible && process->link_handler == 0;
    adjust_to_region(worker);
    postpone_swap(worker);
}
