/* The primitives beneath the parallel constructs. Each is one ordered operation. */
#include "interp/object/errors.h"
#include "interp/primitives/tables.h"
#include "interp/process/continuations.h"
#include "interp/process/futures.h"
#include "interp/process/joins.h"
#include "interp/process/lifecycle.h"
#include "interp/process/monitors.h"
#include "interp/process/scheduler.h"
#include "interp/process/whereabouts.h"

static Value spawn(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    const Birth birth = {.kind = PROCESS_SPAWNED,
                         .thunk = args.at[0],
                         .parent = worker->process,
                         .made_at = worker_position(worker),
                         .construct = "spawn",
                         .join = EVENT_ABSENT};
    schedule_new(worker, make_process(worker, birth));
    return end_kernel(worker, UNSPECIFIED);
}

static Value suspend(Context *cx, Arguments args) {
    (void)args;
    Worker *worker = begin_kernel(cx);
    suspend_process(worker);
    return end_kernel(worker, TRANSFER);
}

static Value future(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    return end_kernel(worker, make_future(worker, args.at[0]));
}

static Value make_join_primitive(Context *cx, Arguments args) {
    const Value join = make_join(cx, as_symbol(args.at[0])->name, index_value(args.at[1]));
    if (join == FALSE_VALUE) {
        raise_wrong_type(cx, "the name of a joining construct", args.at[0]);
    }
    return join;
}

static Value fork_primitive(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    fork_child(worker, args.at[0], index_value(args.at[1]), args.at[2]);
    return end_kernel(worker, UNSPECIFIED);
}

static Value await(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    return end_kernel(worker, await_join(worker, args.at[0], WAIT_JOIN));
}

static Value make_monitor_primitive(Context *cx, Arguments args) {
    (void)args;
    return make_monitor(cx);
}

static Value call_exclusive(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    call_exclusively(worker, args.at[0], args.at[1]);
    return end_kernel(worker, UNSPECIFIED);
}

const Primitive parallel_primitives[] = {
    PRIMITIVE("%spawn", "f", spawn),
    PRIMITIVE("suspend", "", suspend),
    PRIMITIVE("%future", "f", future),
    PRIMITIVE("%make-join", "yi", make_join_primitive),
    PRIMITIVE("%fork", "Jif", fork_primitive),
    PRIMITIVE("%await", "J", await),
    PRIMITIVE("%make-monitor", "", make_monitor_primitive),
    PRIMITIVE("%call-exclusive", "Mf", call_exclusive),
    END_OF_PRIMITIVES,
};
