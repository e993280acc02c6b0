/* What a program can ask of the machine: its CEs and its clocks. */
#include "interp/object/allocate.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/tables.h"
#include "interp/process/interrupts.h"
#include "interp/process/measurement.h"
#include "sim/atomics.h"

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
    atomic_stay_awake(cx->ce);
    return make_fixnum(ce_now(cx->ce));
}

static Value follows_schedule(Context *cx, Arguments args) {
    (void)args;
    return make_boolean(cx->world->follows_schedule);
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
    const Cycles price = own_work(cx, wanted);
    const Cycles unpaid = price - ce_compute(cx->ce, cycles_min(until_poll, price));
    const Cycles left = cx->hastened ? 2 * unpaid : unpaid;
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

/* Passes through one of the runtime's locks, so that a program can time the estimate. */
static Value pass_runtime_lock(Context *cx, Arguments args) {
    begin_ordered(cx);
    pass_lock(cx, &cx->world->heap->lock, LOCK_OF_HEAP, fixnum_value(args.at[0]));
    end_ordered(cx);
    return UNSPECIFIED;
}

const Primitive hardware_primitives[] = {
    PRIMITIVE("ce-count", "", ce_count),
    PRIMITIVE("current-ce", "", current_ce),
    PRIMITIVE("clock", "", clock_primitive),
    PRIMITIVE("%cycle-seconds", "", cycle_seconds),
    PRIMITIVE("%compute", "i", compute),
    PRIMITIVE("%measure-edge", "_", measure_edge),
    PRIMITIVE("%pass-runtime-lock", "i", pass_runtime_lock),
    PRIMITIVE("%follows-schedule?", "", follows_schedule),
    END_OF_PRIMITIVES,
};
