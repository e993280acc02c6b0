/* Jumps, calls and returns, and the handlers of stub frames. Calls, returns and loops poll when the
 * budget is negative; see budget.h. */
#include "interp/object/errors.h"
#include "interp/vm/call_paths.h"
#include "interp/vm/control.h"
#include "interp/vm/line_meter.h"
#include "interp/vm/marks.h"
#include "interp/vm/watching.h"

HANDLER(op_jump) {
    budget -= pc->price;
    GO(pc->target);
}

HANDLER(op_loop) {
    LOOP();
}

/* Hands the call to vm_dispatch. `fp` is the callee's frame, filled in. */
SLOW_PATH static HANDLER(call_slowly) {
    Stack *stack = vm->stack;
    vm_settle(vm, budget);
    if (UNLIKELY(vm->line != NULL)) {
        meter_keep_context(vm, fp);
    }
    vm->site = pc->site;
    stack->frame = fp;
    stack->argument_count = pc->c;
    stack->returning = false;
    if (fp[CLOSURE_SLOT] == UNBOUND) {
        fp[CLOSURE_SLOT] = FALSE_VALUE;
        raise_unbound(&vm->cx, ((const Cell *)as_object(K))->name);
    }
    return vm_dispatch(vm);
}

/* Makes room for `slots` from `fp`, of which `used` are in use. Returns the moved frame, or NULL at
 * the stack's limit. It leaves the budget alone, because the size of a frame includes branches that
 * never run, and so must not decide when the CE next polls. */
static Value *grow_quietly(Vm *vm, Value *fp, size_t used, size_t slots) {
    Stack *stack = vm->stack;
    stack->frame = fp;
    stack->argument_count = used - FIRST_ARGUMENT;
    if (!stack_may_grow(&vm->cx, stack, slots)) {
        return NULL;
    }
    stack_grow(&vm->cx, stack, slots);
    return stack->frame;
}

SLOW_PATH HANDLER(future_without_room) {
    const size_t body = (size_t)pc->a + FIRST_ARGUMENT;
    Value *moved = grow_quietly(vm, fp, body + 1, body + closure_code(fp[body])->frame_size + 1);
    if (moved == NULL) {
        vm->unsettled_futures++;
        return op_call_global(vm, pc, fp, budget);
    }
    return op_future(vm, pc, moved, budget);
}

SLOW_PATH HANDLER(call_uncached) {
    if (!is_closure(fp[CLOSURE_SLOT])) {
        return call_slowly(vm, pc, fp, budget);
    }
    const Code *code = closure_code(fp[CLOSURE_SLOT]);
    if (code->arity != pc->c || budget < 0) {
        return call_slowly(vm, pc, fp, budget);
    }
    if (vm->stack->limit < fp + code->frame_size) {
        Value *moved = grow_quietly(vm, fp, FIRST_ARGUMENT + (size_t)pc->c, code->frame_size);
        if (moved == NULL) {
            return call_slowly(vm, pc, fp, budget);
        }
        fp = moved;
    }
    /* Only the first callee is cached. CEs share code, and would contend for the host's cache line
     * if they kept replacing it. */
    if (__atomic_load_n(&pc->cached_callee, __ATOMIC_RELAXED) == NULL) {
        __atomic_store_n(&((Instruction *)pc)->cached_callee, code, __ATOMIC_RELAXED);
    }
    GO(code->instructions);
}

HANDLER(op_call) {
    CALL(B);
}

HANDLER(op_call_global) {
    CALL(global_callee(pc));
}

HANDLER(op_future) {
    const Value thunk = fp[pc->a + FIRST_ARGUMENT];
    CALL_MARKED(thunk, closure_code(thunk));
}

HANDLER(op_tail_call) {
    TAIL_CALL(B);
}

HANDLER(op_tail_global) {
    TAIL_CALL(global_callee(pc));
}

static void leave_returning(Vm *vm, Value *fp, Budget budget, Value value) {
    vm_settle(vm, budget);
    vm->stack->frame = fp;
    stack_return(vm->stack, value);
}

SLOW_PATH Exit pause_returning(Vm *vm, Value value, Value *fp, Budget budget) {
    leave_returning(vm, fp, budget, value);
    return EXIT_POLL;
}

HANDLER(op_return) {
    LEAVE(B);
}

HANDLER(op_return_constant) {
    LEAVE(K);
}

/* `pc` follows the link that the body returned through. */
SLOW_PATH static void leave_watched_mark(Vm *vm, const Instruction *pc, Value *fp, Budget budget) {
    const Value value = B;
    leave_returning(vm, fp, budget, value);
    vm->site = NULL;
    stack_return(vm->stack, watch_return_in_place(vm, fp, pc == operand_link + 1, value));
}

HANDLER(op_unmark) {
    stack_unmark(vm->stack, fp);
    if (is_watched(&vm->cx)) {
        leave_watched_mark(vm, pc, fp, budget);
        return budget < 0 ? EXIT_POLL : vm_dispatch(vm);
    }
    LEAVE(B);
}

/* The poll lets the scheduler see the new location. */
HANDLER(op_unmark_placed) {
    stack_unmark(vm->stack, fp);
    vm->stack->location = (int32_t)fixnum_value(fp[STUB_FIRST]);
    if (is_watched(&vm->cx)) {
        leave_watched_mark(vm, pc, fp, budget);
        return EXIT_POLL;
    }
    return pause_returning(vm, B, fp, budget);
}

HANDLER(op_underflow) {
    (void)pc;
    leave_returning(vm, fp, budget, fp[LINK_SLOT]);
    fp[LINK_SLOT] = link_value(bottom_link);
    if (vm->stack->frozen.segment == FALSE_VALUE) {
        return EXIT_FINISHED;
    }
    stack_thaw(&vm->cx, vm->stack);
    return vm_dispatch(vm);
}

HANDLER(op_retry) {
    pc = as_link(fp[LINK_SLOT]);
    fp -= pc->site->top;
    budget += pc->site->pending;
    GO(pc);
}
