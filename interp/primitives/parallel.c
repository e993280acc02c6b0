/* The primitives beneath the parallel constructs. Each is one ordered operation. */
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/primitives/tables.h"
#include "interp/process/continuations.h"
#include "interp/process/futures.h"
#include "interp/process/joins.h"
#include "interp/process/lifecycle.h"
#include "interp/process/monitors.h"
#include "interp/process/promises.h"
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

static Value join_results(Context *cx, Arguments args) {
    (void)cx;
    return as_join(args.at[0])->results;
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

static Value make_cvar_primitive(Context *cx, Arguments args) {
    (void)args;
    return make_cvar(cx);
}

static void require_body(Context *cx) {
    if (context_worker(cx)->process->kind != PROCESS_BODY) {
        raise_error(cx, "this process is not the body of an exclusive closure");
    }
}

static Value wait_primitive(Context *cx, Arguments args) {
    require_body(cx);
    Worker *worker = begin_kernel(cx);
    wait_on_cvar(worker, args.at[0]);
    return end_kernel(worker, UNSPECIFIED);
}

/* With no value it only checks, so that the library can do that before any dynamic-wind thunk. */
static Value signal_primitive(Context *cx, Arguments args) {
    require_body(cx);
    if (args.count == 1) {
        return UNSPECIFIED;
    }
    Worker *worker = begin_kernel(cx);
    signal_cvar(worker, args.at[0], args.at[1]);
    return end_kernel(worker, UNSPECIFIED);
}

static Value make_promise(Context *cx, Arguments args) {
    Promise *promise = NEW_OBJECT(cx, TYPE_PROMISE, Promise, state);
    promise->state = args.at[0];
    return object_value(promise);
}

static Value is_promise(Context *cx, Arguments args) {
    (void)cx;
    return make_boolean(has_type(args.at[0], TYPE_PROMISE));
}

static Value *state_of(Context *cx, Value promise, Access access) {
    Value *state = &((Promise *)as_object(promise))->state;
    note_access(cx, state, sizeof *state, access);
    return state;
}

static Value promise_state(Context *cx, Arguments args) {
    return observe(state_of(cx, args.at[0], ACCESS_READ));
}

static Value set_promise_state(Context *cx, Arguments args) {
    publish(state_of(cx, args.at[0], ACCESS_WRITE), args.at[1]);
    return UNSPECIFIED;
}

/* A macro transformer may force promises, since it cannot be killed or meet another forcer. */
static Value change_claim(Context *cx, Value promise, void (*change)(Worker *, Value)) {
    Worker *worker = context_worker(cx);
    if (worker->nested_calls > 0) {
        return UNSPECIFIED;
    }
    begin_kernel(cx);
    change(worker, promise);
    return end_kernel(worker, UNSPECIFIED);
}

static Value claim(Context *cx, Arguments args) {
    return change_claim(cx, args.at[0], claim_promise);
}

static Value release(Context *cx, Arguments args) {
    return change_claim(cx, args.at[0], release_promise);
}

/* Needs no turn, since only a process itself takes or gives up its claim. */
static Value has_claim(Context *cx, Arguments args) {
    const Promise *promise = as_object(args.at[0]);
    return make_boolean(promise->claimant == context_worker(cx)->process);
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
    PRIMITIVE("%join-results", "J", join_results),
    PRIMITIVE("make-cvar", "", make_cvar_primitive),
    PRIMITIVE("wait", "V", wait_primitive),
    PRIMITIVE("%signal", "V|_", signal_primitive),
    PRIMITIVE("%make-promise", "p", make_promise),
    PRIMITIVE("promise?", "a", is_promise),
    PRIMITIVE("%promise-state", "P", promise_state),
    PRIMITIVE("%set-promise-state!", "Pp", set_promise_state),
    PRIMITIVE("%claim", "P", claim),
    PRIMITIVE("%claimed?", "P", has_claim),
    PRIMITIVE("%release", "P", release),
    END_OF_PRIMITIVES,
};
