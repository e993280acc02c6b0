/* Jumps, calls and returns, and the handlers of stub frames. Calls, returns and loops poll when the
 * budget is negative; see budget.h. */
#include "interp/vm/control.h"
#include "interp/vm/marks.h"
#include "interp/vm/steps_control.h"
#include "interp/vm/watching.h"

SLOW_PATH static HANDLER(pause_looping) {
    A = B;
    return vm_pause(vm, pc->target, fp, budget - pc->price);
}

DEFINE_SIMPLE_HANDLER(jump)
DEFINE_HANDLER(loop, pause_looping)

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

/* Grows the stack and caches the callee, as needed, and enters it. */
SLOW_PATH static HANDLER(call_uncached) {
    const Code *code = closure_code(fp[CLOSURE_SLOT]);
    if (vm->stack->limit < fp + code->frame_size) {
        Value *moved = grow_quietly(vm, fp, FIRST_ARGUMENT + (size_t)pc->c, code->frame_size);
        if (moved == NULL) {
            return vm_call_slowly(vm, pc, fp, budget);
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

INLINE bool takes_arguments(Value callee, size_t count) {
    return is_closure(callee) && closure_code(callee)->arity == count;
}

#define DEFINE_CALL(name, procedure, make_frame)                                                   \
    static HANDLER(begin_##name) {                                                                 \
        const Value callee = (procedure);                                                          \
        fp = make_frame(pc, fp);                                                                   \
        fp[CLOSURE_SLOT] = callee;                                                                 \
        budget -= pc->price;                                                                       \
        if (!takes_arguments(callee, pc->c) || budget < 0) {                                       \
            return vm_call_slowly(vm, pc, fp, budget);                                             \
        }                                                                                          \
        TAIL_RETURN call_uncached(vm, pc, fp, budget);                                             \
    }                                                                                              \
    DEFINE_HANDLER(name, begin_##name)

DEFINE_CALL(call, B, push_frame)
DEFINE_CALL(call_global, global_callee(pc), push_frame)
DEFINE_CALL(tail_call, B, replace_frame)
DEFINE_CALL(tail_global, global_callee(pc), replace_frame)

/* Grows the stack and tries again, if it was room that was lacking. Otherwise it calls the
 * primitive %future. */
SLOW_PATH static HANDLER(future_slowly) {
    const size_t body = pc->b;
    const Code *code = closure_code(fp[body]);
    if (!has_room_for_future(vm, fp + body, code)) {
        Value *moved = grow_quietly(vm, fp, body + 1, body + code->frame_size + 1);
        if (moved != NULL) {
            return op_future(vm, pc, moved, budget);
        }
    }
    vm->unsettled_futures++;
    return op_call_global(vm, pc, fp, budget);
}

DEFINE_HANDLER(future, future_slowly)

static void leave_returning(Vm *vm, Value *fp, Budget budget, Value value) {
    vm_settle(vm, budget);
    vm->stack->frame = fp;
    stack_return(vm->stack, value);
}

/* Leaves the VM to poll, with the frame `fp` about to return `value`. */
SLOW_PATH static Exit pause_returning(Vm *vm, Value value, Value *fp, Budget budget) {
    leave_returning(vm, fp, budget, value);
    return EXIT_POLL;
}

static HANDLER(pause_at_return) {
    return pause_returning(vm, pc->opcode == OP_RETURN_CONSTANT ? K : B, fp, budget - pc->price);
}

DEFINE_HANDLER(return, pause_at_return)
DEFINE_HANDLER(return_constant, pause_at_return)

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
    TAIL_RETURN op_return(vm, pc, fp, budget);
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
