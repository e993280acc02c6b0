/* To take an interrupt, the call in the top frame is replaced by one of %interrupted, which runs
 * the handler and then makes the original call. */
#include "interp/process/interrupts.h"

#include "interp/compile/toplevel.h"
#include "interp/object/allocate.h"
#include "interp/process/links.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"

/* In a run that follows a schedule the clocks mean nothing, so no timer runs. */
void set_timer(Worker *worker, Cycles period, Value handler) {
    Timer *timer = &worker->process->timer;
    timer->period = worker->runtime->world.follows_schedule ? 0 : period;
    timer->handler = handler;
    timer->running = false;
    plan_interrupts(worker);
}

void enter_critical(Worker *worker) {
    worker->process->dynamic.critical += make_fixnum(1);
}

void leave_critical(Worker *worker) {
    Value *depth = &worker->process->dynamic.critical;
    if (*depth != make_fixnum(0)) {
        *depth -= make_fixnum(1);
    }
    plan_interrupts(worker);
}

/* What the top frame was about to do, as a procedure and its operands. */
static Value pending_call(Context *cx, const Stack *stack) {
    const Value call = make_list(cx, stack->frame + CLOSURE_SLOT, 1 + stack->argument_count);
    return stack->returning ? cons(cx, built_in_value(cx, "values"), call) : call;
}

void take_interrupt(Worker *worker) {
    Context *cx = worker_context(worker);
    Process *process = worker->process;
    if (process->dynamic.critical == make_fixnum(0)) {
        const Value message = take_link_interrupt(worker);
        const bool by_timer = message == FALSE_VALUE;
        process->timer.running = process->timer.running && !by_timer;
        report_event_here(worker_context(worker), (Event){.kind = EVENT_INTERRUPT,
                                                          .pid = process->id,
                                                          .label = by_timer ? "timer" : "link"});
        spend_overhead(worker, cx->machine->cost_interrupt);
        const Value operands[] = {by_timer ? process->timer.handler : process->link_handler,
                                  message, pending_call(cx, &process->stack)};
        stack_call(cx, &process->stack, built_in_value(cx, "%interrupted"), operands, 3);
        enter_critical(worker);
    }
    plan_interrupts(worker);
}
