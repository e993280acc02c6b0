/* One first-in, first-out queue holds both the new callers and the bodies that have been
 * signalled and wait to get the closure back. */
#include "interp/parallel/monitors.h"

#include "interp/object/allocate.h"
#include "interp/parallel/joins.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

Value make_monitor(Context *cx) {
    Monitor *monitor = NEW_RAW_OBJECT(cx, TYPE_MONITOR, Monitor);
    monitor->id = EVENT_ABSENT;
    return object_value(monitor);
}

static Value monitor_of(const Process *body) {
    return as_join(body->result_to)->monitor;
}

static void hand_back(Worker *worker, Monitor *monitor, Process *body, int64_t by) {
    monitor->holder = body;
    report_order_of(worker_context(worker), body, ORDER_ACQUIRE, object_value(monitor));
    resume_process(worker, body, by);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_ENTER, .pid = body->id, .other = monitor->id});
}

/* Lets in the first caller. Its body runs next on this CE, so that the closure is held briefly. */
static void admit_next(Worker *worker, Monitor *monitor, int64_t by) {
    Process *caller = monitor->waitable.waiters.first;
    monitor->holder = NULL;
    if (caller == NULL) {
        return;
    }
    if (caller->reason == WAIT_REENTRY) {
        hand_back(worker, monitor, caller, by);
        return;
    }
    const Value call = caller->call;
    stop_waiting(caller);
    caller->reason = WAIT_BODY;
    caller->waits_on = call;
    queue_append(&as_waitable(call)->waiters, caller);
    monitor->holder =
        make_child(worker, call, 0, as_join(call)->body, caller, process_position(caller));
    report_order_of(worker_context(worker), monitor->holder, ORDER_ENTER_CLOSURE,
                    object_value(monitor));
    /* Only the body holds on to its thunk from now on. */
    as_join(call)->body = FALSE_VALUE;
    stack_return(&caller->stack, UNSPECIFIED);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_ENTER, .pid = monitor->holder->id, .other = monitor->id});
    schedule_resumed(worker, monitor->holder);
}

void call_exclusively(Worker *worker, Value monitor, Value body) {
    Monitor *place = as_object(monitor);
    Process *caller = worker->process;
    if (place->id == EVENT_ABSENT) {
        place->id = worker->runtime->monitors_made++;
    }
    const Value call = make_join(worker_context(worker), "exlambda", 1);
    as_join(call)->monitor = monitor;
    as_join(call)->body = body;
    pass_object_lock(worker, &place->waitable.lock, LOCK_OF_CLOSURE);
    const bool held = place->holder != NULL;
    if (held) {
        report_event_here(worker_context(worker),
                          (Event){.kind = EVENT_WAIT, .pid = caller->id, .other = place->id});
    }
    block_process(worker, held ? WAIT_CLOSURE : WAIT_BODY, monitor);
    caller->call = call;
    if (!held) {
        admit_next(worker, place, caller->id);
    }
}

void finish_body(Worker *worker, Value result) {
    const int64_t id = worker->process->id;
    Monitor *monitor = as_object(monitor_of(worker->process));
    report_order(worker_context(worker), ORDER_LEAVE_CLOSURE, object_value(monitor));
    finish_child(worker, result);
    pass_object_lock(worker, &monitor->waitable.lock, LOCK_OF_CLOSURE);
    admit_next(worker, monitor, id);
}

Value make_cvar(Context *cx) {
    return object_value(NEW_RAW_OBJECT(cx, TYPE_CVAR, Waitable));
}

void wait_on_cvar(Worker *worker, Value cvar) {
    Process *body = worker->process;
    Monitor *monitor = as_object(monitor_of(body));
    stack_return(&body->stack, UNSPECIFIED);
    report_order(worker_context(worker), ORDER_LEAVE_CLOSURE, object_value(monitor));
    pass_object_lock(worker, &monitor->waitable.lock, LOCK_OF_CLOSURE);
    block_process(worker, WAIT_CVAR, cvar);
    admit_next(worker, monitor, body->id);
}

void leave_cvar(Worker *worker, Process *body, int64_t by) {
    Monitor *monitor = as_object(monitor_of(body));
    pass_object_lock(worker, &monitor->waitable.lock, LOCK_OF_CLOSURE);
    if (monitor->holder == NULL) {
        hand_back(worker, monitor, body, by);
        return;
    }
    stop_waiting(body);
    body->reason = WAIT_REENTRY;
    body->waits_on = monitor_of(body);
    queue_append(&monitor->waitable.waiters, body);
}

void signal_cvar(Worker *worker, Value cvar, Value result) {
    const int64_t id = worker->process->id;
    const Value monitor = monitor_of(worker->process);
    Process *waiter = as_waitable(cvar)->waiters.first;
    if (waiter != NULL) {
        report_order(worker_context(worker), ORDER_OVERWRITE, cvar);
        report_order_of(worker_context(worker), waiter, ORDER_ACQUIRE, cvar);
    }
    if (waiter != NULL && monitor_of(waiter) == monitor) {
        report_order(worker_context(worker), ORDER_LEAVE_CLOSURE, monitor);
        /* The closure goes straight to the waiter, ahead of the callers that are queued. */
        finish_child(worker, result);
        ((Monitor *)as_object(monitor))->holder = NULL;
    } else {
        finish_body(worker, result);
    }
    if (waiter != NULL) {
        leave_cvar(worker, waiter, id);
    }
}
