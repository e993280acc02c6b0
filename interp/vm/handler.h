/* What the handlers of instructions share.
 *
 * A handler ends with GO or NEXT, a tail call of the next handler. An optimising C compiler makes
 * it a jump, and the four arguments stay in host registers. In builds where it might not, and after
 * most slow paths, the handler saves them in the Vm and returns to the loop in vm_execute.
 *
 * A slow path that may allocate, unwind or read the clock must first call vm_leave or vm_settle. */
#pragma once

#include "interp/object/allocate.h"
#include "interp/vm/vm.h"
#include "support/hints.h"

#define HANDLER(name) Exit name(Vm *vm, const Instruction *pc, Value *fp, Budget budget)

/* The operands of the running instruction. */
#define A fp[pc->a]
#define B fp[pc->b]
#define C fp[pc->c]
#define K pc->constant

static inline Exit continue_at(Vm *vm, const Instruction *pc, Value *fp, Budget budget) {
    vm->pc = pc;
    vm->fp = fp;
    vm->budget = budget;
    return EXIT_CONTINUE;
}

#if defined(__clang__) && defined(__OPTIMIZE__) && (defined(__x86_64__) || defined(__aarch64__))
#define TAIL_RETURN __attribute__((musttail)) return
#define GO(next) TAIL_RETURN(next)->run(vm, next, fp, budget)
#elif defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(__NO_INLINE__) &&        \
    (defined(__x86_64__) || defined(__aarch64__))
#define GO(next) return (next)->run(vm, next, fp, budget)
#else
#define GO(next) return continue_at(vm, next, fp, budget)
#endif

/* For handing over to another handler, which may itself go on without returning. */
#ifndef TAIL_RETURN
#define TAIL_RETURN return
#endif

#define NEXT() GO(pc + 1)

/* Changes the program's data. A loop that does so is no spin loop; see sim/atomics.h. */
static inline void vm_store(Vm *vm, Value *place, Value value) {
    store_release(place, value);
    vm->cx.ce->writes++;
}

/* Charges the CE for what has been spent of the budget. */
void vm_settle(Vm *vm, Budget budget);

/* A new budget, which lasts until the next poll is due. */
Budget vm_grant(Vm *vm);

/* Settles, and saves the state so that the stack would resume by running `pc` again. */
void vm_leave(Vm *vm, const Instruction *pc, Value *fp, Budget budget);

/* After vm_leave, when the slow path has done the work of `pc`: goes on with the next one. */
Exit vm_go_past(Vm *vm, const Instruction *pc, Value *fp);

/* Makes the call, or returns the value, that is in the top frame. The clock is up to date. */
Exit vm_dispatch(Vm *vm);

/* Settles, and makes a call of any kind. `fp` is the callee's frame, filled in, and the call's
 * price has been taken from the budget. */
HANDLER(vm_call_slowly);

/* Leaves the VM to poll. The stack resumes at `pc`. */
HANDLER(vm_pause);

/* The slow path of an inlined primitive: calls the primitive itself. */
HANDLER(vm_call_primitive);

/* The slow path of a probe whose address, `vm->probed`, has failed ce_hits_quickly. */
HANDLER(vm_probe_further);

_Noreturn void raise_unbound(Context *cx, Value name);
