/* A step is the fast path of one instruction, as an inline function. The instruction's own handler
 * is made from it, and so is each superinstruction that includes it (fusion.h).
 *
 * A step either does all the work and moves the cursor to the instruction that comes next, or it
 * returns false with nothing changed. It never leaves the VM. */
#pragma once

#include "interp/object/access.h"
#include "interp/vm/handler.h"

/* The kind of handler that a step is a part of. */
typedef enum {
    ALONE,       /* The instruction's own. Its probe, if it has one, has run already. */
    FUSED,       /* A superinstruction, on a machine that has no probes. */
    FUSED_PROBES /* One in which a step begins at its probe, and does that too. */
} StepMode;

/* What a superinstruction knows about one of its steps. */
typedef enum {
    B_KEPT = 1 << 0,  /* Its first operand is the cursor's `kept`. */
    C_KEPT = 1 << 1,  /* Its second operand is. */
    B_OLDER = 1 << 2, /* These two are the same for the cursor's `older`. */
    C_OLDER = 1 << 3,
    JUMPS = 1 << 4, /* It is a test, and the superinstruction goes on at its target. */
} StepFlag;

/* The C compiler turns each field into a host register or a constant. */
typedef struct {
    Vm *vm;
    const Instruction *pc;
    Value *fp;
    Budget budget;
    StepMode mode;
    unsigned flags; /* The StepFlags of the present step. */
    Value kept;     /* The latest result, or the first operand of a later test. */
    Value older;    /* What was kept before the latest result. */
    bool jumped;    /* The present step is a test, and has gone to its target. */
    bool missed;    /* It has failed at its probe, and left the rest to vm_probe_further. */
} Cursor;

#define STEP(name) INLINE bool step_##name(Cursor *at)

#define GO_TO_CURSOR(at)                                                                           \
    do {                                                                                           \
        fp = (at).fp;                                                                              \
        budget = (at).budget;                                                                      \
        GO((at).pc);                                                                               \
    } while (0)

/* Defines an instruction's own handler. */
#define DEFINE_HANDLER(name, slow_path)                                                            \
    HANDLER(op_##name) {                                                                           \
        Cursor at = {.vm = vm, .pc = pc, .fp = fp, .budget = budget, .mode = ALONE};               \
        if (UNLIKELY(!step_##name(&at))) {                                                         \
            TAIL_RETURN slow_path(vm, pc, fp, budget);                                             \
        }                                                                                          \
        GO_TO_CURSOR(at);                                                                          \
    }

/* The same for a step that never fails, whose slow path is therefore never taken. */
#define DEFINE_SIMPLE_HANDLER(name) DEFINE_HANDLER(name, vm_pause)

/* The value of the register, which the step may have at hand if it has one of these flags. */
INLINE Value operand(const Cursor *at, size_t reg, StepFlag if_kept, StepFlag if_older) {
    if ((at->flags & if_kept) != 0) {
        return at->kept;
    }
    return (at->flags & if_older) != 0 ? at->older : at->fp[reg];
}

INLINE Value operand_b(const Cursor *at) {
    return operand(at, at->pc->b, B_KEPT, B_OLDER);
}

INLINE Value operand_c(const Cursor *at) {
    return operand(at, at->pc->c, C_KEPT, C_OLDER);
}

INLINE Value operand_k(const Cursor *at) {
    return at->pc->constant;
}

/* ---- The ways to end a step. Each returns true. ---- */

INLINE bool go_on(Cursor *at) {
    at->pc++;
    return true;
}

INLINE bool give(Cursor *at, Value result) {
    at->fp[at->pc->a] = result;
    at->older = at->kept;
    at->kept = result;
    return go_on(at);
}

INLINE bool store_and_go_on(Cursor *at, Value *place, Value value) {
    vm_store(at->vm, place, value);
    return go_on(at);
}

INLINE bool go_to_target(Cursor *at) {
    at->budget -= at->pc->price;
    at->pc = at->pc->target;
    return true;
}

INLINE bool end_test(Cursor *at, Value tested, bool jumps) {
    at->kept = tested;
    at->jumped = jumps;
    return jumps ? go_to_target(at) : go_on(at);
}

/* Defines the steps of the IF and the UNLESS of a test, from a function of the cursor and of the
 * answer at which the instruction jumps. */
#define TEST_STEPS(if_name, unless_name, test)                                                     \
    STEP(if_name) {                                                                                \
        return test(at, true);                                                                     \
    }                                                                                              \
    STEP(unless_name) {                                                                            \
        return test(at, false);                                                                    \
    }

/* The same from expressions in the operands `b` and `c`: whether they suit the fast path, and
 * whether the test holds. */
#define SIMPLE_TEST_STEPS(name, second_operand, quick, holds)                                      \
    INLINE bool test_##name(Cursor *at, bool when) {                                               \
        const Value b = operand_b(at);                                                             \
        const Value c = second_operand(at);                                                        \
        (void)c;                                                                                   \
        return LIKELY(quick) && end_test(at, b, (holds) == when);                                  \
    }                                                                                              \
    TEST_STEPS(if_##name, unless_##name, test_##name)

/* ---- Probes ---- */

INLINE uint64_t address_of(const Vm *vm, const void *place) {
    return ((uintptr_t)place - (uintptr_t)vm->heap_base) / sizeof(Value);
}

INLINE bool cell_hits_quickly(const Vm *vm, const Cell *cell, Access access) {
    return cell->place == 0 ? access == ACCESS_READ && !vm->cx.orders_accesses
                            : ce_hits_quickly(vm->cx.ce, cell_address(cell), access);
}

/* A hit in the nearest cache comes out of the budget, like the evaluator's own references. */
INLINE bool pay_for_hit(Cursor *at) {
    at->budget -= at->vm->hit_price;
    return go_on(at);
}

/* These do the step's probe, if that is left to it. They fail unless the access hits at once, and
 * nothing that follows them in the step may fail. */
INLINE bool probe(Cursor *at, const Value *place, Access access) {
    if (at->mode != FUSED_PROBES) {
        return true;
    }
    const uint64_t address = address_of(at->vm, place);
    if (UNLIKELY(!ce_hits_quickly(at->vm->cx.ce, address, access))) {
        at->vm->probed = address;
        at->missed = true;
        return false;
    }
    return pay_for_hit(at);
}

INLINE bool probe_cell(Cursor *at, const Cell *cell, Access access) {
    return at->mode != FUSED_PROBES ||
           (LIKELY(cell_hits_quickly(at->vm, cell, access)) && pay_for_hit(at));
}
