#include "interp/process/monitors.h"

#include "interp/object/allocate.h"
#include "interp/process/joins.h"
#include "interp/process/lifecycle.h"
#include "interp/process/scheduler.h"
#include "interp/process/whereabouts.h"

Value make_monitor(Context *cx) {
    Monitor *monitor = NEW_RAW_OBJECT(cx, TYPE_MONITOR, Monitor);
    monitor->id = EVENT_ABSENT;
    return object_value(monitor);
}

/* Lets in the first caller. Its body runs next on this CE, so that the closure is held briefly. */
static void admit_next(Worker *worker, Monitor *monitor) {
    Process *caller = monitor->waitable.waiters.first;
    monitor->holder = NULL;
    if (caller == NULL) {
        return;
    }
    const Value call = caller->call;
    stop_waiting(caller);
    caller->reason = WAIT_BODY;
    caller->waits_on = call;
    queue_append(&as_waitable(call)->waiters, caller);
    monitor->holder =
        make_child(worker, call, 0, as_join(call)->body, caller, process_position(caller));
    record_event(worker,
                 (Event){.kind = EVENT_ENTER, .pid = monitor->holder->id, .other = monitor->id});
    schedule_resumed(worker, monitor->holder);
}

void call_exclusively(Worker *worker, Value monitor, Value body) {
    Monitor *place = as_object(monitor);
    Process *caller = worker->process;
    if (place->id == EVENT_ABSENT) {
        place->id = worker->runtime->monitors_made++;
    }
    const Value call = make_join(&worker->vm.cx, "exlambda", 1);
    as_join(call)->monitor = monitor;
    as_join(call)->body = body;
    pass_object_lock(worker, &place->waitable.lock);
    const bool held = place->holder != NULL;
    if (held) {
        record_event_here(worker,
                          (Event){.kind = EVENT_WAIT, .pid = caller->id, .other = place->id});
    }
    block_process(worker, held ? WAIT_CLOSURE : WAIT_BODY, monitor);
    caller->call = call;
    if (!held) {
        admit_next(worker, place);
    }
}

void finish_body(Worker *worker, Value result) {
    Monitor *monitor = as_object(as_join(worker->process->result_to)->monitor);
    finish_child(worker, result);
    pass_object_lock(worker, &monitor->waitable.lock);
    admit_next(worker, monitor);
}
