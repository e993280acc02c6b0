/* A process that forces an unready future waits in that future's queue, and is resumed on the CE
 * that determines it. */
#include "interp/parallel/futures.h"

#include "interp/compile/toplevel.h"
#include "interp/object/allocate.h"
#include "interp/process/failures.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

static Process *make_future_process(Worker *worker, Value future, Value thunk) {
    Process *process = make_process(worker, (ProcessSpec){.kind = PROCESS_FUTURE,
                                                          .thunk = thunk,
                                                          .parent = worker->process,
                                                          .made_at = worker_position(worker),
                                                          .construct = "future",
                                                          .join = EVENT_ABSENT});
    Future *place = as_future(future);
    place->process = process;
    place->pid = process->id;
    place->shelved = FALSE_VALUE;
    process->result_to = future;
    return process;
}

Process *make_future(Worker *worker, Value thunk) {
    Future *place = NEW_OBJECT(worker_context(worker), TYPE_FUTURE, Future, value);
    const Value future = tag_pointer(place, TAG_FUTURE);
    place->last_forcer = NO_PROCESS;
    place->value = UNBOUND;
    place->failure = FALSE_VALUE;
    spend_overhead(worker, worker_machine(worker)->cost_future);
    return make_future_process(worker, future, thunk);
}

void schedule_future(Worker *worker, Process *process, int32_t location) {
    if (worker_machine(worker)->placement == PLACEMENT_QUEUE) {
        process->bound_to = location;
    } else if (location != NOWHERE) {
        stack_locate(&process->stack, location);
    }
    schedule_new(worker, process);
}

/* Only the future keeps the thunk, so both are garbage if nobody holds the future. */
void shelve_future(Worker *worker, Process *process) {
    Future *place = as_future(process->result_to);
    if (process->started || place->waiters.first != NULL) {
        return;
    }
    Context *cx = worker_context(worker);
    const int32_t location =
        process->bound_to != NOWHERE ? process->bound_to : process->stack.location;
    place->shelved = cons(cx, process->stack.frame[CLOSURE_SLOT],
                          cons(cx, process->dynamic.parameters, make_fixnum(location)));
    place->process = NULL;
    report_order_of(cx, process, ORDER_RELEASE, process->result_to);
    unschedule(worker, process);
    discard_process(worker, process, "shelved");
}

static void take_off_shelf(Worker *worker, Value future) {
    const Value shelved = as_future(future)->shelved;
    Process *process = make_future_process(worker, future, car(shelved));
    report_order_of(worker_context(worker), process, ORDER_ACQUIRE, future);
    process->dynamic.parameters = car(cdr(shelved));
    schedule_future(worker, process, (int32_t)fixnum_value(cdr(cdr(shelved))));
}

static void record_force(Worker *worker, const Future *future, const char *state) {
    report_event_here(worker_context(worker), (Event){.kind = EVENT_FORCE,
                                                      .pid = worker->process->id,
                                                      .other = future->pid,
                                                      .label = state});
}

void await_future(Worker *worker, Value future) {
    Future *place = as_future(future);
    Context *cx = worker_context(worker);
    if (place->value != UNBOUND) {
        return;
    }
    pass_object_lock(worker, &place->lock, LOCK_OF_FUTURE);
    if (place->failure != FALSE_VALUE) {
        record_force(worker, place, "failed");
        report_order(cx, ORDER_ACQUIRE, future);
        note_failure_forced(worker, place->failure);
        stack_call(cx, worker->vm.stack, built_in_value(cx, "%reraise"), &place->failure, 1);
        return;
    }
    if (place->shelved != FALSE_VALUE) {
        take_off_shelf(worker, future);
    }
    record_force(worker, place, "pending");
    place->last_forcer = worker->process->id;
    block_process(worker, WAIT_FUTURE, future);
}

void determine_future(Worker *worker, Value result) {
    const int64_t id = worker->process->id;
    const Value future = worker->process->result_to;
    Future *place = as_future(future);
    const bool failed = has_type(result, TYPE_FAILURE);
    pass_object_lock(worker, &place->lock, LOCK_OF_FUTURE);
    report_event(worker_context(worker), (Event){.kind = EVENT_DETERMINE, .pid = id});
    report_order(worker_context(worker), ORDER_RELEASE, future);
    place->process = NULL;
    place->determined_at = worker_ce(worker)->clock;
    if (failed) {
        place->failure = result;
        note_failure_unforced(worker, result);
    } else {
        store_release(&place->value, result);
    }
    end_process(worker, failed ? "failed" : "returned");
    resume_waiters(worker, future, id);
}
