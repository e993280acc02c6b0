/* The primitives beneath apply, multiple values, continuations, errors and exit. */
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/utf8.h"
#include "interp/parallel/continuations.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"
#include "interp/process/failures.h"
#include "interp/runtime/deadlines.h"
#include "interp/worker/ending.h"
#include "interp/worker/exiting.h"

static Value touch_primitive(Context *cx, Arguments args) {
    (void)cx;
    return args.at[0];
}

/* The library hands over a fresh proper list, so there is nothing to force or to check. */
static Value apply_list(Context *cx, Arguments args) {
    Buffer *operands = scratch_buffer(cx);
    for (Value rest = args.at[1]; is_pair(rest); rest = cdr(rest)) {
        const Value operand = car(rest);
        buffer_append(operands, &operand, sizeof operand);
    }
    const size_t count = operands->length / sizeof(Value);
    spend_steps(cx, count);
    stack_call(cx, context_vm(cx)->stack, args.at[0], (const void *)operands->bytes, count);
    return TRANSFER;
}

static Value values(Context *cx, Arguments args) {
    return args.count == 1 ? args.at[0] : make_slots_from(cx, TYPE_VALUES, args.at, args.count);
}

static Value apply_vector(Context *cx, Arguments args) {
    const Value vector = args.at[0];
    stack_call(cx, context_vm(cx)->stack, args.at[1], as_vector(vector)->items,
               vector_length(vector));
    return TRANSFER;
}

static bool has_one_parameter(Value procedure) {
    return is_closure(procedure) && closure_code(procedure)->arity == 1;
}

/* A future may turn out to be several values, so it is forced unless just one is wanted. */
static Value apply_values(Context *cx, Arguments args) {
    Value value = args.at[1];
    if (is_future(value) && !has_one_parameter(touch(cx, args.at[0]))) {
        value = touch(cx, value);
    }
    if (has_type(value, TYPE_VALUES)) {
        const Value *items = as_vector(value)->items;
        stack_call(cx, context_vm(cx)->stack, args.at[0], items, vector_length(value));
        return TRANSFER;
    }
    stack_call(cx, context_vm(cx)->stack, args.at[0], &value, 1);
    return TRANSFER;
}

static Value capture(Context *cx, Arguments args) {
    capture_continuation(materialise_process(cx), args.variant, args.at[0]);
    return TRANSFER;
}

static Value invoke(Context *cx, Arguments args) {
    return invoke_continuation(materialise_process(cx), args.at[0], args.at[1]);
}

static Value reinstate(Context *cx, Arguments args) {
    reinstate_continuation(materialise_process(cx), args.at[0], args.at[1]);
    return TRANSFER;
}

static DynamicState *dynamic_state(Context *cx) {
    return &materialise_process(cx)->process->dynamic;
}

/* Returns the value in the slot, and stores the argument there if there is one. */
static Value exchange(Value *slot, Arguments args) {
    const Value old = *slot;
    if (args.count > 0) {
        *slot = args.at[0];
    }
    return old;
}

static Value handlers_primitive(Context *cx, Arguments args) {
    return exchange(&dynamic_state(cx)->handlers, args);
}

static Value winds(Context *cx, Arguments args) {
    return exchange(&dynamic_state(cx)->winds, args);
}

/* A future that is running in place shares its parent's parameters until it sets them, so
 * reading them need not give it a process of its own. */
static Value parameters(Context *cx, Arguments args) {
    if (args.count == 0) {
        return context_worker(cx)->process->dynamic.parameters;
    }
    return exchange(&dynamic_state(cx)->parameters, args);
}

static Value priority(Context *cx, Arguments args) {
    if (!is_fixnum(args.at[0])) {
        cx->primitive = "with-priority";
        raise_wrong_type(cx, "an exact integer", args.at[0]);
    }
    const Value old = exchange(&dynamic_state(cx)->priority, args);
    adjust_to_process(context_worker(cx));
    return old;
}

static Value make_error_primitive(Context *cx, Arguments args) {
    return make_error(cx, ERROR_GENERAL, args.at[0], args.at[1]);
}

PREDICATE(is_error_of_kind,
          has_type(value, TYPE_ERROR) && ((const Error *)as_object(value))->kind == args.variant)

static Value error_message(Context *cx, Arguments args) {
    (void)cx;
    return ((const Error *)as_object(args.at[0]))->message;
}

static Value error_irritants(Context *cx, Arguments args) {
    (void)cx;
    return ((const Error *)as_object(args.at[0]))->irritants;
}

static Value fail(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    finish_process(worker, args.at[0]);
    return end_kernel(worker, UNSPECIFIED);
}

/* Wraps a raised object that nobody handled. If that ends the run, it ends here, before any
 * dynamic-wind thunk runs. */
static Value failure(Context *cx, Arguments args) {
    Worker *worker = context_worker(cx);
    const Value made = make_failure(worker, args.at[0]);
    const bool fatal = failure_is_fatal(worker->process) && worker->runtime->repl == NULL;
    return fatal ? fail(cx, (Arguments){.at = &made, .count = 1}) : made;
}

static Value adopt_failure(Context *cx, Arguments args) {
    materialise_process(cx)->process->reraised = args.at[0];
    return ((const Failure *)as_object(args.at[0]))->payload;
}

/* The host keeps only 8 bits of a code, so 256 must not pass for success. */
static int exit_code(Arguments args) {
    const Value reason = args.count > 0 ? args.at[0] : TRUE_VALUE;
    if (is_fixnum(reason) && fixnum_value(reason) >= 0 && fixnum_value(reason) <= UINT8_MAX) {
        return (int)fixnum_value(reason);
    }
    return reason == TRUE_VALUE ? 0 : 1;
}

static Value exit_now(Context *cx, Arguments args) {
    begin_ordered(cx);
    exit_run(context_worker(cx), exit_code(args));
}

/* A macro transformer cannot give way to other processes. */
static Value exit_in_turn(Context *cx, Arguments args) {
    if (context_worker(cx)->transformer_depth > 0) {
        return exit_now(cx, args);
    }
    Worker *worker = begin_kernel(cx);
    pass_exit_on(worker, exit_code(args));
    return end_kernel(worker, TRANSFER);
}

/* The name is outside the heap and is not charged for, so the length of a program's path changes
 * no cycle count. */
static Value program_name(Context *cx) {
    Value *name = &cx->world->roots[ROOT_PROGRAM_NAME];
    begin_ordered(cx);
    if (*name == FALSE_VALUE) {
        *name = permanent_string(cx, cx->world->invocation.name);
    }
    end_ordered(cx);
    return *name;
}

static Value command_line(Context *cx, Arguments args) {
    (void)args;
    const Invocation *invocation = &cx->world->invocation;
    const Value name = program_name(cx);
    Value list = NIL;
    for (size_t i = invocation->argument_count; i > 0; i--) {
        list = cons(cx, string_from_text(cx, invocation->arguments[i - 1]), list);
    }
    return cons(cx, name, list);
}

const Primitive control_primitives[] = {
    PRIMITIVE("touch", "a", touch_primitive),
    PRIMITIVE("%apply", "__", apply_list),
    PRIMITIVE("%apply-vector", "v_", apply_vector),
    PRIMITIVE("values", "|_*", values),
    PRIMITIVE("%apply-values", "__", apply_values),
    VARIANT("%capture", "f", capture, CONTINUATION_FULL),
    VARIANT("%capture-escape", "f", capture, CONTINUATION_ESCAPE),
    VARIANT("%capture-ownerless", "f", capture, CONTINUATION_OWNERLESS),
    PRIMITIVE("%invoke", "C_", invoke),
    PRIMITIVE("%reinstate", "C_", reinstate),
    PRIMITIVE("%handlers", "|_", handlers_primitive),
    PRIMITIVE("%winds", "|_", winds),
    PRIMITIVE("%parameters", "|_", parameters),
    PRIMITIVE("%priority", "a", priority),
    PRIMITIVE("%make-error", "a_", make_error_primitive),
    VARIANT("error-object?", "a", test_type, TYPE_ERROR),
    VARIANT("read-error?", "a", is_error_of_kind, ERROR_READ),
    VARIANT("file-error?", "a", is_error_of_kind, ERROR_FILE),
    PRIMITIVE("error-object-message", "E", error_message),
    PRIMITIVE("error-object-irritants", "E", error_irritants),
    PRIMITIVE("%failure", "_", failure),
    VARIANT("%failure?", "_", test_type, TYPE_FAILURE),
    PRIMITIVE("%adopt-failure", "_", adopt_failure),
    PRIMITIVE("%fail", "_", fail),
    PRIMITIVE("%exit", "|a", exit_in_turn),
    PRIMITIVE("emergency-exit", "|a", exit_now),
    PRIMITIVE("command-line", "", command_line),
    END_OF_PRIMITIVES,
};
