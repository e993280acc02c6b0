/* The fast paths of calls, returns and loops, which ops_control.c and fusion.c share. They are
 * macros so that the jump to the next handler is a tail call of the handler that uses them. */
#pragma once

#include "interp/vm/handler.h"
#include "interp/vm/marks.h"

/* The slow path of ENTER. `fp` is the callee's frame, filled in, and the call has been paid for. */
HANDLER(call_uncached);

/* Grows the stack for a FUTURE instruction, and runs that again. */
HANDLER(future_without_room);

/* Leaves the VM to poll, with the frame `fp` about to return `value`. */
Exit pause_returning(Vm *vm, Value value, Value *fp, Budget budget);

/* Hides a pointer's origin from the C compiler. Otherwise, having seen that the cached code equals
 * the closure's, it might jump through the closure's. */
static inline const Code *opaque(const Code *code) {
    __asm__("" : "+r"(code));
    return code;
}

/* Each call instruction caches the code of its callee, and jumps through the cached pointer. The
 * host predicts that the check passes, so it need not wait for the loads of the closure's code. A
 * callee is cached only if it takes this number of arguments, so a hit needs no arity check. */
#define ENTER(callee)                                                                              \
    do {                                                                                           \
        const Code *code = __atomic_load_n(&pc->cached_callee, __ATOMIC_RELAXED);                  \
        fp[CLOSURE_SLOT] = (callee);                                                               \
        budget -= pc->price;                                                                       \
        if (UNLIKELY(budget < 0 || !is_closure(callee) || closure_code(callee) != opaque(code) ||  \
                     vm->stack->limit < fp + code->frame_size)) {                                  \
            return call_uncached(vm, pc, fp, budget);                                              \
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

/* Calls a lazy future's body in a marked frame. It calls the primitive %future instead if a CE is
 * idle, the process's futures must be eager, or the budget has run out. */
#define CALL_MARKED(thunk, thunk_code)                                                             \
    do {                                                                                           \
        Stack *stack = vm->stack;                                                                  \
        Value *body = fp + pc->a + FIRST_ARGUMENT;                                                 \
        const Code *code = (thunk_code);                                                           \
        if (UNLIKELY(stack->limit <= body + code->frame_size)) {                                   \
            return future_without_room(vm, pc, fp, budget);                                        \
        }                                                                                          \
        vm->unsettled_futures++;                                                                   \
        if (UNLIKELY(budget < pc->price || vm->eager ||                                            \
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

/* Moves a tail call's arguments down. The first three are unrolled, since most calls have no more;
 * moving a spare slot is harmless. `volatile` keeps the C compiler from calling memmove. */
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
