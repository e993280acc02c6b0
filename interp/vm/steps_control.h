/* The steps for jumps, calls and returns. A call, a return or a loop fails if it would leave the
 * budget negative, and its slow path then polls; see budget.h. */
#pragma once

#include "interp/vm/marks.h"
#include "interp/vm/step.h"

INLINE bool can_pay(const Cursor *at) {
    return LIKELY(at->budget >= at->pc->price);
}

STEP(jump) {
    return go_to_target(at);
}

STEP(loop) {
    if (!can_pay(at)) {
        return false;
    }
    if (at->pc->a != LINK_SLOT) { /* A loop with nothing to move names that slot. */
        at->fp[at->pc->a] = operand_b(at);
    }
    return go_to_target(at);
}

/* ---- Calls ---- */

/* Hides a pointer's origin from the C compiler. Otherwise, having seen that the cached code equals
 * the closure's, it might jump through the closure's. */
INLINE const Code *opaque(const Code *code) {
    __asm__("" : "+r"(code));
    return code;
}

/* Whether the call can enter the callee at once with a frame at `frame`, and if so its code.
 *
 * Each call instruction caches the code of its first callee, and jumps through the cached pointer.
 * The host predicts that the check passes, so it need not wait for the loads of the closure's code.
 * A callee is cached only if it takes this number of arguments, so a hit needs no arity check. */
INLINE bool can_enter(const Cursor *at, Value callee, const Value *frame, const Code **code) {
    *code = __atomic_load_n(&at->pc->cached_callee, __ATOMIC_RELAXED);
    if (!can_pay(at) || UNLIKELY(!is_closure(callee))) {
        return false;
    }
    if (UNLIKELY(closure_code(callee) != opaque(*code))) {
        if (*code == NULL || closure_code(callee)->arity != at->pc->c) {
            return false;
        }
        *code = closure_code(callee);
    }
    return LIKELY(frame + (*code)->frame_size <= at->vm->stack->limit);
}

INLINE bool enter(Cursor *at, Value callee, Value *frame, const Code *code) {
    at->budget -= at->pc->price;
    frame[CLOSURE_SLOT] = callee;
    at->fp = frame;
    at->pc = code->instructions;
    return true;
}

INLINE Value global_callee(const Instruction *pc) {
    return load_acquire(&((const Cell *)as_object(pc->constant))->value);
}

INLINE Value *push_frame(const Instruction *pc, Value *fp) {
    fp[pc->a] = link_value(pc);
    return fp + pc->a;
}

/* Moves a tail call's arguments down. The first three are unrolled, since most calls have no more;
 * moving a spare slot is harmless. `volatile` keeps the C compiler from calling memmove. */
INLINE Value *replace_frame(const Instruction *pc, Value *fp) {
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
    return fp;
}

INLINE bool make_call(Cursor *at, Value callee) {
    const Code *code;
    return can_enter(at, callee, at->fp + at->pc->a, &code) &&
           enter(at, callee, push_frame(at->pc, at->fp), code);
}

INLINE bool make_tail_call(Cursor *at, Value callee) {
    const Code *code;
    return can_enter(at, callee, at->fp, &code) &&
           enter(at, callee, replace_frame(at->pc, at->fp), code);
}

STEP(call) {
    return make_call(at, operand_b(at));
}

STEP(call_global) {
    return make_call(at, global_callee(at->pc));
}

STEP(tail_call) {
    return make_tail_call(at, operand_b(at));
}

STEP(tail_global) {
    return make_tail_call(at, global_callee(at->pc));
}

INLINE bool has_room_for_future(const Vm *vm, const Value *body, const Code *code) {
    return body + code->frame_size < vm->stack->limit;
}

/* Calls a lazy future's thunk in a marked frame. It fails if a CE is idle, or if the process's
 * futures must be eager. */
STEP(future) {
    Vm *vm = at->vm;
    const Value thunk = operand_b(at);
    const Code *code = closure_code(thunk);
    Value *body = at->fp + at->pc->a + FIRST_ARGUMENT;
    if (UNLIKELY(!has_room_for_future(vm, body, code) || !can_pay(at) || vm->eager ||
                 atomic_load_explicit(vm->idle_ces, memory_order_relaxed) > 0)) {
        return false;
    }
    vm->unsettled_futures++;
    push_frame(at->pc, at->fp);
    stack_mark(vm->stack, body, future_link, FIRST_ARGUMENT);
    return enter(at, thunk, body, code);
}

/* ---- Returns ---- */

INLINE bool return_value(Cursor *at, Value value) {
    if (!can_pay(at)) {
        return false;
    }
    const Instruction *link = as_link(at->fp[LINK_SLOT]);
    at->budget -= at->pc->price;
    at->fp[LINK_SLOT] = value;
    at->fp -= link->a;
    at->pc = link + 1;
    return true;
}

STEP(return ) {
    return return_value(at, operand_b(at));
}

STEP(return_constant) {
    return return_value(at, operand_k(at));
}
