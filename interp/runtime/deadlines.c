#include "interp/runtime/deadlines.h"

/* The native engine's clock also runs while the kernel gets the process going again. A shorter
 * period could be over by then, every time, and the process would never take a step. */
enum {
    SHORTEST_NATIVE_PERIOD_NS = 20000
};

static Cycles end_of_period(const Worker *worker, Cycles period) {
    const Ce *ce = worker_ce(worker);
    const Cycles shortest =
        ce->native ? (Cycles)(SHORTEST_NATIVE_PERIOD_NS / worker_machine(worker)->hardware.cycle_ns)
                   : 0;
    return ce_now(ce) + (period > shortest ? period : shortest);
}

static bool has_come(const Worker *worker, Cycles time) {
    return time != CYCLES_NEVER && ce_now(worker_ce(worker)) >= time;
}

static Cycles earlier(Cycles a, Cycles b) {
    return a < b ? a : b;
}

static void plan_poll(Worker *worker) {
    worker->vm.poll_at = earlier(worker->slice_end, earlier(worker->swap_at, worker->interrupt_at));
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
        worker->interrupt_at = earlier(timer->running ? timer->due_at : CYCLES_NEVER,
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

/* Nobody could steal the continuation of a bound process, and a future with a priority of its own
 * must wait its turn. So both make their futures eagerly. */
void adjust_to_process(Worker *worker) {
    const Process *process = worker->process;
    const bool ranks_children = worker_machine(worker)->priorities &&
                                fixnum_value(process->dynamic.priority) != process->priority;
    worker->vm.eager = process->bound_to != NOWHERE || ranks_children || worker->nested_calls > 0;
    worker->vm.solo = !process->interruptible && process->link_handler == 0;
    plan_interrupts(worker);
    postpone_swap(worker);
}
