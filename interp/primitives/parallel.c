/* The primitives beneath the parallel constructs. Each is one ordered operation. */
#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/parallel/continuations.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/parallel/local_steps.h"
#include "interp/parallel/monitors.h"
#include "interp/parallel/promises.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"
#include "interp/vm/marks.h"

static Value spawn(Context *cx, Arguments args) {
    Worker *worker = begin_creation(cx);
    const ProcessSpec spec = {.kind = PROCESS_SPAWNED,
                              .thunk = args.at[0],
                              .parent = worker->process,
                              .made_at = worker_position(worker),
                              .construct = "spawn",
                              .join = EVENT_ABSENT};
    schedule_new(worker, make_process(worker, spec));
    return end_kernel(worker, UNSPECIFIED);
}

static Value suspend(Context *cx, Arguments args) {
    (void)args;
    Worker *worker = begin_kernel(cx);
    suspend_process(worker);
    return end_kernel(worker, TRANSFER);
}

static Value make_join_primitive(Context *cx, Arguments args) {
    const Value join = make_join(cx, as_symbol(args.at[0])->name, index_value(args.at[1]));
    if (join == FALSE_VALUE) {
        raise_wrong_type(cx, "the name of a joining construct", args.at[0]);
    }
    return join;
}

/* Returns the operand's value if it ran in place, and otherwise the join. */
static Value fork_primitive(Context *cx, Arguments args) {
    const Value join = args.at[0];
    const size_t index = index_value(args.at[1]);
    Worker *worker = context_worker(cx);
    if (!runs_in_place(worker) || as_join(join)->rule != JOIN_ALL) {
        enter_kernel(cx, STEP_CREATION, as_join(join)->rule == JOIN_ALL);
        widen_unless_making_locally(worker, NOWHERE);
        fork_child(worker, join, index, args.at[2]);
        return end_kernel(worker, join);
    }
    if (load_acquire(&as_join(join)->outcome) != UNBOUND) {
        return join;
    }
    spend_overhead(worker, cx->machine->cost_lazy_future);
    stack_call_operand(cx, worker->vm.stack, args.at[2], join, index);
    offer_lazy_work(worker);
    return TRANSFER;
}

/* Called with the result of %fork. Stores the operand's value in the join if it ran in place. */
static Value forked(Context *cx, Arguments args) {
    (void)cx;
    if (args.at[2] != args.at[0]) {
        return_in_place(args.at[0], index_value(args.at[1]), args.at[2]);
    }
    return UNSPECIFIED;
}

static Value await(Context *cx, Arguments args) {
    const Value outcome = outcome_in_place(args.at[0]);
    if (outcome != UNBOUND) {
        report_order(cx, ORDER_ACQUIRE, args.at[0]);
        return outcome;
    }
    Worker *worker = enter_kernel(cx, step_of_joining(cx, args.at[0]), true);
    widen_unless_joining_locally(worker, args.at[0]);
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
    if (materialise_process(cx)->process->kind != PROCESS_BODY) {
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

static Value *state_of(Context *cx, Value promise, Access access) {
    Value *state = &((Promise *)as_object(promise))->state;
    access_words(cx, heap_address(cx->world->heap, state), 1, access);
    report_order(cx, access == ACCESS_READ ? ORDER_ACQUIRE : ORDER_RELEASE, promise);
    return state;
}

static Value promise_state(Context *cx, Arguments args) {
    return load_acquire(state_of(cx, args.at[0], ACCESS_READ));
}

static Value set_promise_state(Context *cx, Arguments args) {
    store_release(state_of(cx, args.at[0], ACCESS_WRITE), args.at[1]);
    return UNSPECIFIED;
}

/* Claims a promise if the variant is true, and otherwise releases it. A macro transformer needs
 * no claim, since it cannot be killed and no other process runs meanwhile. */
static Value change_claim(Context *cx, Arguments args) {
    Worker *worker = context_worker(cx);
    if (worker->transformer_depth > 0) {
        return UNSPECIFIED;
    }
    begin_kernel(cx);
    if (args.variant) {
        claim_promise(worker, args.at[0]);
    } else {
        release_promise(worker, args.at[0]);
    }
    return end_kernel(worker, UNSPECIFIED);
}

/* Whether this process holds the claim. This needs no ordered operation, since only the process
 * itself can change the answer. */
static Value has_claim(Context *cx, Arguments args) {
    const Promise *promise = as_object(args.at[0]);
    return make_boolean(promise->claimant == materialise_process(cx)->process);
}

/* The compiler replaces every call of it; see interp/object/orderings.def. */
static Value order(Context *cx, Arguments args) {
    (void)args;
    raise_error(cx, "it can only be called by name");
}

const Primitive parallel_primitives[] = {
    PRIMITIVE("%order", "y|_", order),
    PRIMITIVE("%spawn", "f", spawn),
    PRIMITIVE("suspend", "", suspend),
    PRIMITIVE("%make-join", "yi", make_join_primitive),
    PRIMITIVE("%fork", "Jif", fork_primitive),
    PRIMITIVE("%forked", "Ji_", forked),
    PRIMITIVE("%await", "J", await),
    PRIMITIVE("%make-monitor", "", make_monitor_primitive),
    PRIMITIVE("%call-exclusive", "Mf", call_exclusive),
    PRIMITIVE("%join-results", "J", join_results),
    PRIMITIVE("make-cvar", "", make_cvar_primitive),
    PRIMITIVE("wait", "V", wait_primitive),
    PRIMITIVE("%signal", "V|_", signal_primitive),
    PRIMITIVE("%make-promise", "p", make_promise),
    VARIANT("promise?", "a", test_type, TYPE_PROMISE),
    PRIMITIVE("%promise-state", "P", promise_state),
    PRIMITIVE("%set-promise-state!", "Pp", set_promise_state),
    VARIANT("%claim", "P", change_claim, true),
    PRIMITIVE("%claimed?", "P", has_claim),
    VARIANT("%release", "P", change_claim, false),
    END_OF_PRIMITIVES,
};
