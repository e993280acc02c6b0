/* What the instructions' handlers share. Each handler ends by calling the next, and an optimising
 * compiler turns that call into a jump with the VM's registers in the host's. Where it might not,
 * and in every slow path, the handler returns to the loop in vm_execute instead. */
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

/* Defines the two instructions of a TEST, given when it is `quick` to decide and when it `holds`.
 */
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

/* Brings the CE's clock up to date from the budget, and the reverse. */
void vm_settle(Vm *vm, Budget budget);
Budget vm_grant(Vm *vm);

/* Settles, and leaves the stack such that `pc` is the next thing that it does. */
void vm_leave(Vm *vm, const Instruction *pc, Value *fp, Budget budget);

/* Goes on after vm_leave of `pc`, as if that instruction had done its work and fallen through. */
Exit vm_go_past(Vm *vm, const Instruction *pc, Value *fp);

/* Makes the call, or returns the value, that is in the top frame. The clock is up to date. */
Exit vm_dispatch(Vm *vm);

/* Polls, just before `pc`. */
HANDLER(vm_pause);

/* Calls the primitive that an instruction stands for. */
HANDLER(vm_call_primitive);
