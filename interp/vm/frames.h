/* The ends of the handlers that call, return and loop. They are macros so that the jump to the next
 * handler is the handler's own tail call. */
#pragma once

#include "interp/vm/handler.h"
#include "interp/vm/marks.h"

/* `fp` is the new frame, all filled in, and the call has been paid for. */
HANDLER(call_unexpected);

Exit pause_returning(Vm *vm, Value value, Value *fp, Budget budget);

/* Keeps the compiler from using one pointer for another that it knows to be equal. */
static inline const Code *apart(const Code *code) {
    __asm__("" : "+r"(code));
    return code;
}

/* The next instruction comes from the code that this call had before. That it is the same again is
 * a branch that the host predicts, so nothing waits for the loads that lead to the callee's code.
 */
#define ENTER(callee)                                                                              \
    do {                                                                                           \
        const Code *code = __atomic_load_n(&pc->expected, __ATOMIC_RELAXED);                       \
        fp[CLOSURE_SLOT] = (callee);                                                               \
        budget -= pc->price;                                                                       \
        if (UNLIKELY(budget < 0 || !is_closure(callee) || closure_code(callee) != apart(code) ||   \
                     vm->stack->limit < fp + code->frame_size)) {                                  \
            return call_unexpected(vm, pc, fp, budget);                                            \
        }                                                                                          \
        GO(code->instructions);                                                                    \
    } while (0)

static inline Value global_callee(const Instruction *pc) {
    return load_acquire(&((const Cell *)as_object(pc->constant))->value);
}

static inline Value *push_frame(const Instruction *pc, Value *fp) {
    fp[pc->a] = link_value(pc);
    return fp + pc->a;
}

#define CALL(procedure)                                                                            \
    do {                                                                                           \
        const Value callee = (procedure);                                                          \
        fp = push_frame(pc, fp);                                                                   \
        ENTER(callee);                                                                             \
    } while (0)

/* Runs a future's body in place, unless the scheduler must have a say. */
#define CALL_MARKED(thunk, thunk_code)                                                             \
    do {                                                                                           \
        Stack *stack = vm->stack;                                                                  \
        Value *body = fp + pc->a + FIRST_ARGUMENT;                                                 \
        const Code *code = (thunk_code);                                                           \
        vm->unsettled_futures++;                                                                   \
        if (UNLIKELY(budget < pc->price || stack->limit <= body + code->frame_size || vm->eager || \
                     atomic_load_explicit(vm->idle_ces, memory_order_relaxed) > 0)) {              \
            return op_call_global(vm, pc, fp, budget);                                             \
        }                                                                                          \
        budget -= pc->price;                                                                       \
        push_frame(pc, fp);                                                                        \
        fp = body;                                                                                 \
        fp[CLOSURE_SLOT] = (thunk);                                                                \
        stack_mark(stack, fp, future_link, FIRST_ARGUMENT);                                        \
        GO(code->instructions);                                                                    \
    } while (0)

/* A loop would cost more than moving the few arguments that most calls have. */
static inline void replace_arguments(const Instruction *pc, Value *fp) {
    const volatile Value *from = fp + pc->a + FIRST_ARGUMENT;
    Value *to = fp + FIRST_ARGUMENT;
    const size_t count = pc->c;
    to[0] = from[0];
    if (count > 1) {
        to[1] = from[1];
        to[2] = from[2];
        for (size_t i = 3; i < count; i++) {
            to[i] = from[i];
        }
    }
}

#define TAIL_CALL(procedure)                                                                       \
    do {                                                                                           \
        const Value callee = (procedure);                                                          \
        replace_arguments(pc, fp);                                                                 \
        ENTER(callee);                                                                             \
    } while (0)

#define LEAVE(returned)                                                                            \
    do {                                                                                           \
        const Value value = (returned);                                                            \
        budget -= pc->price;                                                                       \
        if (UNLIKELY(budget < 0)) {                                                                \
            return pause_returning(vm, value, fp, budget);                                         \
        }                                                                                          \
        const Instruction *link = as_link(fp[LINK_SLOT]);                                          \
        fp[LINK_SLOT] = value;                                                                     \
        fp -= link->a;                                                                             \
        GO(link + 1);                                                                              \
    } while (0)

#define LOOP()                                                                                     \
    do {                                                                                           \
        fp[pc->a] = fp[pc->b];                                                                     \
        budget -= pc->price;                                                                       \
        if (UNLIKELY(budget < 0)) {                                                                \
            return vm_pause(vm, pc->target, fp, budget);                                           \
        }                                                                                          \
        GO(pc->target);                                                                            \
    } while (0)
