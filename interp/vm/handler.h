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

#define HANDLER(name) Exit name(Vm *vm, const Instruction *pc, Value *fp, Budget budget)
#define SLOW_PATH __attribute__((noinline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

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
#define GO(next) __attribute__((musttail)) return (next)->run(vm, next, fp, budget)
#elif defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(__NO_INLINE__) &&        \
    (defined(__x86_64__) || defined(__aarch64__))
#define GO(next) return (next)->run(vm, next, fp, budget)
#else
#define GO(next) return continue_at(vm, next, fp, budget)
#endif

#define NEXT() GO(pc + 1)

/* Defines the IF and the UNLESS of a test. `quick` says whether the operands suit the fast path,
 * and `holds` is the test itself. */
#define DEFINE_TEST(name, quick, holds, slow_path)                                                 \
    DEFINE_BRANCH(op_if_##name, quick, holds, slow_path)                                           \
    DEFINE_BRANCH(op_unless_##name, quick, !(holds), slow_path)

#define DEFINE_BRANCH(handler, quick, taken, slow_path)                                            \
    HANDLER(handler) {                                                                             \
        if (UNLIKELY(!(quick))) {                                                                  \
            return slow_path(vm, pc, fp, budget);                                                  \
        }                                                                                          \
        if (taken) {                                                                               \
            budget -= pc->price;                                                                   \
            GO(pc->target);                                                                        \
        }                                                                                          \
        NEXT();                                                                                    \
    }

/* Defines an instruction that makes an object of `words` words with the function `fill`. The slow
 * path may ask for a collection, but none runs before the next poll. */
#define DEFINE_ALLOCATION(name, words, fill)                                                       \
    SLOW_PATH static HANDLER(name##_slowly) {                                                      \
        vm_leave(vm, pc, fp, budget);                                                              \
        A = fill(allocate_slowly(&vm->cx, words), pc, fp);                                         \
        return vm_go_past(vm, pc, fp);                                                             \
    }                                                                                              \
    HANDLER(op_##name) {                                                                           \
        if (UNLIKELY(!has_room(&vm->cx, words))) {                                                 \
            return name##_slowly(vm, pc, fp, budget);                                              \
        }                                                                                          \
        A = fill(take_room(&vm->cx, words), pc, fp);                                               \
        NEXT();                                                                                    \
    }

/* Changes the program's data. A loop that does so is no spin loop; see sim/atomics.h. */
static inline void vm_store(Vm *vm, Value *place, Value value) {
    store_release(place, value);
    vm->cx.ce->writes++;
}

/* The size and the contents of the object that a CLOSURE instruction makes. */
static inline size_t closure_words(const Instruction *pc) {
    return 2 + (size_t)pc->c;
}

static inline Value fill_closure(Value *words, const Instruction *pc, const Value *fp) {
    const Code *code = as_object(K);
    const size_t count = pc->c;
    Closure *closure = (Closure *)words;
    closure->header = HEADER(TYPE_CLOSURE, 0, 1 + count);
    closure->code = K;
    closure->captured[0] = B;
    for (size_t i = 1; i < count; i++) {
        closure->captured[i] = fp[code->captured_from[i]];
    }
    return tag_pointer(closure, TAG_CLOSURE);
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

/* Leaves the VM to poll. The stack resumes at `pc`. */
HANDLER(vm_pause);

/* The slow path of an inlined primitive: calls the primitive itself. */
HANDLER(vm_call_primitive);

_Noreturn void raise_unbound(Context *cx, Value name);
