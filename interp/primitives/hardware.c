/* What a program can ask of the machine: its CEs, its clocks and its test-and-set. */
#include "interp/object/allocate.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/tables.h"
#include "interp/process/interrupts.h"
#include "interp/process/measurement.h"

typedef struct {
    Header header;
    SimFlag flag;
} Flag;

static Value ce_count(Context *cx, Arguments args) {
    (void)args;
    return make_fixnum(cx->machine->hardware.processors);
}

static Value current_ce(Context *cx, Arguments args) {
    (void)args;
    return make_fixnum(cx->ce->id);
}

static Value clock_primitive(Context *cx, Arguments args) {
    (void)args;
    if (cx->world->follows_schedule) {
        /* Make this a step of the schedule. Otherwise the search would take a loop that waits for a
         * time for one that spins forever. */
        begin_ordered(cx);
        end_ordered(cx);
    }
    return make_fixnum(ce_now(cx->ce));
}

static Value cycle_seconds(Context *cx, Arguments args) {
    (void)args;
    return make_flonum(cx, cx->machine->hardware.cycle_ns / 1e9);
}

/* Spends cycles up to the next poll for interrupts. The cycles that remain replace the argument,
 * and the VM calls the primitive again after the poll. */
static Value compute(Context *cx, Arguments args) {
    const Vm *vm = context_vm(cx);
    const Cycles wanted = fixnum_value(args.at[0]);
    if (context_worker(cx)->transformer_depth > 0) {
        ce_charge(cx->ce, ACTIVITY_WORK, wanted);
        return UNSPECIFIED;
    }
    const Cycles until_poll = vm->poll_at - ce_now(cx->ce);
    const Cycles allowed = until_poll < wanted ? until_poll : wanted;
    const Cycles left = wanted - (allowed > 0 ? ce_compute(cx->ce, allowed) : 0);
    vm->stack->frame[FIRST_ARGUMENT] = make_fixnum(left);
    return left > 0 ? TRANSFER : UNSPECIFIED;
}

static Value measure_edge(Context *cx, Arguments args) {
    Worker *worker = begin_kernel(cx);
    if (args.at[0] != FALSE_VALUE) {
        begin_measuring(worker, worker->process);
    } else {
        end_measuring(worker, worker->process);
    }
    return end_kernel(worker, UNSPECIFIED);
}

static Value make_flag(Context *cx, Arguments args) {
    (void)args;
    return object_value(NEW_RAW_OBJECT(cx, TYPE_FLAG, Flag));
}

static SimFlag *flag_of(Value value) {
    return &((Flag *)as_object(value))->flag;
}

static void begin_flag_operation(Context *cx, Value flag) {
    begin_step(cx, (Step){STEP_WRITE, heap_address(cx->world->heap, &flag_of(flag)->set), 1});
}

static Value test_and_set(Context *cx, Arguments args) {
    begin_flag_operation(cx, args.at[0]);
    const bool was_set = ce_test_and_set(cx->ce, flag_of(args.at[0]));
    if (was_set) {
        stop_deferring(context_worker(cx)); /* Whoever was to clear it may have been killed too. */
    }
    end_ordered(cx);
    return make_boolean(was_set);
}

static Value clear(Context *cx, Arguments args) {
    begin_flag_operation(cx, args.at[0]);
    ce_clear_flag(cx->ce, flag_of(args.at[0]));
    end_ordered(cx);
    return UNSPECIFIED;
}

const Primitive hardware_primitives[] = {
    PRIMITIVE("ce-count", "", ce_count),     PRIMITIVE("current-ce", "", current_ce),
    PRIMITIVE("clock", "", clock_primitive), PRIMITIVE("%cycle-seconds", "", cycle_seconds),
    PRIMITIVE("%compute", "i", compute),     PRIMITIVE("%measure-edge", "_", measure_edge),
    PRIMITIVE("make-flag", "", make_flag),   PRIMITIVE("test-and-set!", "F", test_and_set),
    PRIMITIVE("clear!", "F", clear),         END_OF_PRIMITIVES,
};
