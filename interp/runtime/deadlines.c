/* Each function that changes a deadline ends by working out the earliest again. */
#include "interp/runtime/deadlines.h"

static Cycles end_of_period(const Worker *worker, Cycles period) {
    const Ce *ce = worker_ce(worker);
    return ce_now(ce) + cycles_max(period, ce_shortest_period(ce));
}

static bool has_come(const Worker *worker, Cycles time) {
    return time != CYCLES_NEVER && ce_now(worker_ce(worker)) >= time;
}

static void plan_poll(Worker *worker) {
    worker->vm.poll_at =
        cycles_min(worker->slice_end, cycles_min(worker->swap_at, worker->interrupt_at));
}

bool interrupt_is_due(const Worker *worker) {
    return has_come(worker, worker->interrupt_at);
}

void plan_interrupts(Worker *worker) {
    Process *process = worker->process;
    Timer *timer = &process->timer;
    worker->interrupt_at = CYCLES_NEVER;
    if (process->dynamic.critical == make_fixnum(0)) {
        if (timer->period > 0 && !timer->running) {
            timer->running = true;
            timer->due_at = end_of_period(worker, timer->period);
        }
        const bool listens =
            worker->links.listener == process && worker->links.listener_id == process->id;
        worker->interrupt_at = cycles_min(timer->running ? timer->due_at : CYCLES_NEVER,
                                          listens ? worker->links.interrupt_at : CYCLES_NEVER);
    }
    plan_poll(worker);
}

bool slice_has_expired(const Worker *worker) {
    return has_come(worker, worker->slice_end);
}

void renew_slice(Worker *worker) {
    const Cycles slice = worker_machine(worker)->time_slice;
    worker->slice_end = slice > 0 ? end_of_period(worker, slice) : CYCLES_NEVER;
    plan_poll(worker);
}

bool swap_is_due(const Worker *worker) {
    return has_come(worker, worker->swap_at);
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
 * then wait in the priority queue. */
void adjust_to_process(Worker *worker) {
    const Process *process = worker->process;
    const bool children_have_other_priority =
        worker_machine(worker)->priorities &&
        fixnum_value(process->dynamic.priority) != process->priority;
    worker->vm.eager = process->bound_to != NOWHERE || children_have_other_priority ||
                       worker->transformer_depth > 0;
    worker->vm.solo = !process->interruptible && process->link_handler == 0;
    plan_interrupts(worker);
    postpone_swap(worker);
}
