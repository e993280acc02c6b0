/* To take an interrupt, the call in the top frame is replaced by one of %interrupted, which runs
 * the handler and then makes the original call. */
#include "interp/process/interrupts.h"

#include "interp/compile/toplevel.h"
#include "interp/object/allocate.h"
#include "interp/process/lifecycle.h"
#include "interp/process/links.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"

/* A dispatcher is allowed this many cycles, for its cache misses, and this many calls. */
enum {
    DISPATCH_CYCLES = 10000,
    DISPATCH_CALLS = 40,
};

/* In a run that follows a schedule the clocks mean nothing, so no timer runs. */
void set_timer(Worker *worker, Cycles period, Value handler) {
    Timer *timer = &worker->process->timer;
    timer->period = worker->runtime->world.follows_schedule ? 0 : period;
    if (timer->period == 0 || handler != timer->handler) {
        timer->dispatch = DISPATCH_NONE;
    }
    timer->handler = handler;
    timer->running = false;
    plan_interrupts(worker);
}

void set_critical_depth(Worker *worker, Value depth) {
    Process *process = worker->process;
    process->dynamic.critical = depth;
    if (!is_critical(process) && process->deferral == DEFERRAL_WAITING) {
        interrupt_self(worker);
    }
    adjust_to_region(worker);
}

void enter_critical(Worker *worker) {
    set_critical_depth(worker, worker->process->dynamic.critical + make_fixnum(1));
}

void leave_critical(Worker *worker) {
    const Value depth = worker->process->dynamic.critical;
    set_critical_depth(worker, is_critical(worker->process) ? depth - make_fixnum(1) : depth);
}

bool defer_kill_or_redirection(Worker *worker) {
    Process *process = worker->process;
    const bool waits = is_critical(process) && process->deferral != DEFERRAL_OVER &&
                       (process->killed || process->requests != NIL);
    process->deferral = waits ? DEFERRAL_WAITING : DEFERRAL_NONE;
    return waits;
}

void stop_deferring(Worker *worker) {
    if (worker->process->deferral == DEFERRAL_WAITING) {
        worker->process->deferral = DEFERRAL_OVER;
        interrupt_self(worker);
        unwind_to_retry(worker_context(worker));
    }
}

/* Togawa's handler queues the interrupted continuation and dispatches. If the next thread is new,
 * that is a plain call, which neither returns nor jumps, so the handler's region would never end.
 * A handler that passes its continuation on is therefore watched. Once it has left by a tail call,
 * and more time has gone by than a dispatch takes, what runs is taken to be a new thread. */
static void watch_dispatch(Worker *worker, Dispatch stage) {
    const Cycles ample = DISPATCH_CYCLES + DISPATCH_CALLS * worker_machine(worker)->cost_call;
    Timer *timer = &worker->process->timer;
    timer->dispatch = stage;
    timer->collected = worker_ce(worker)->spent[ACTIVITY_GC];
    timer->due_at = end_of_period(worker, cycles_max(timer->period, ample));
}

void begin_timer_handler(Worker *worker) {
    const Value handler = worker->process->timer.handler;
    if (is_closure(handler) && closure_code(handler)->passes_argument_on) {
        watch_dispatch(worker, DISPATCH_BEGUN);
        plan_interrupts(worker);
    }
}

static bool has_frame_of(const Stack *stack, Value closure) {
    FrameWalk walk;
    bool more = frames_begin(&walk, stack);
    while (more && walk.slots[walk.start + CLOSURE_SLOT] != closure) {
        more = frames_next(&walk);
    }
    return more || stack->frame[CLOSURE_SLOT] == closure;
}

/* Time in the collector does not count against a dispatch. */
static void follow_dispatch(Worker *worker) {
    Timer *timer = &worker->process->timer;
    const Cycles collecting = worker_ce(worker)->spent[ACTIVITY_GC] - timer->collected;
    if (collecting > 0) {
        timer->collected += collecting;
        timer->due_at += collecting;
    } else if (has_frame_of(&worker->process->stack, timer->handler)) {
        watch_dispatch(worker, DISPATCH_BEGUN);
    } else if (timer->dispatch == DISPATCH_BEGUN) {
        watch_dispatch(worker, DISPATCH_LEFT_HANDLER);
    } else {
        timer->running = true; /* The new thread has had its period. */
        leave_critical(worker);
    }
}

/* What the top frame was about to do, as a procedure and its operands. */
static Value pending_call(Context *cx, const Stack *stack) {
    const Value call = make_list(cx, stack->frame + CLOSURE_SLOT, 1 + stack->argument_count);
    return stack->returning ? cons(cx, built_in_value(cx, "values"), call) : call;
}

void take_interrupt(Worker *worker) {
    Context *cx = worker_context(worker);
    Process *process = worker->process;
    if (!is_critical(process)) {
        const Value message = take_link_interrupt(worker);
        const bool by_timer = message == FALSE_VALUE;
        process->timer.running = process->timer.running && !by_timer;
        report_event_here(worker_context(worker), (Event){.kind = EVENT_INTERRUPT,
                                                          .pid = process->id,
                                                          .label = by_timer ? "timer" : "link"});
        spend_overhead(worker, cx->machine->cost_interrupt);
        const Value operands[] = {by_timer ? process->timer.handler : link_handler(worker), message,
                                  pending_call(cx, &process->stack)};
        stack_call(cx, &process->stack, built_in_value(cx, "%interrupted"), operands, 3);
        enter_critical(worker);
    } else if (process->timer.dispatch != DISPATCH_NONE) {
        follow_dispatch(worker);
    }
    plan_interrupts(worker);
}
