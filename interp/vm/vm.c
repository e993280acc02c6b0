/* The VM's outer loop, and the slow paths that all handlers share: exchanging the budget with the
 * CE's clock, calling primitives, and calls that need an arity check, a rest list or more stack. */
#include "interp/vm/vm.h"

#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/vm/handler.h"
#include "interp/vm/line_meter.h"
#include "interp/vm/makers.h"
#include "interp/vm/step_memory.h"
#include "interp/vm/steps_control.h"

void vm_create(Vm *vm, World *world, Ce *ce) {
    const Machine *machine = world->machine;
    *vm = (Vm){
        .cx = {.ce = ce,
               .world = world,
               .machine = machine,
               .times_accesses = ce_times_accesses(ce),
               .orders_accesses = ce_orders_accesses(ce)},
        .poll_at = CYCLES_NEVER,
        .heap_base = world->heap->base,
        .word_memory = memory_reference_cycles(&machine->hardware),
    };
    if (ce_counts_cycles(ce)) {
        vm->hit_price = budget_price(0, vm->word_memory);
        memory_set_homes(ce->sim, heap_home, world->heap);
        vm->flonum_price = 2 * budget_price(machine->cost_allocate_word, vm->word_memory);
    }
    if (world->free_list_lock != NULL) {
        vm->free_list_share =
            (double)free_list_cycles(machine) / (double)step_memory_cycles(machine);
    }
}

/* Lazy futures are paid for out of the budget, which counts them as work. This moves their price
 * from work to overhead. */
static void settle_futures(Vm *vm) {
    const Cycles overhead = (Cycles)vm->unsettled_futures * vm->cx.machine->cost_lazy_future;
    ce_charge(vm->cx.ce, ACTIVITY_WORK, -overhead);
    ce_charge(vm->cx.ce, ACTIVITY_OVERHEAD, overhead);
    vm->futures += vm->unsettled_futures;
    vm->unsettled_futures = 0;
}

INLINE void charge_unqueued(Ce *ce, Cycles cycles) {
    ce_charge(ce, ACTIVITY_MEMORY, cycles);
    ce->reference_cycles += cycles;
}

static void charge_references(Ce *ce, Cycles from, Cycles cycles) {
    charge_unqueued(ce, cycles);
    if (ce->shares_banks && cycles > 0) {
        ce_use_banks(ce, from, cycles);
    }
}

/* The budget does not count steps, so their number is judged from its memory cycles. */
static void wait_for_free_list(Vm *vm, Cycles from, Cycles memory) {
    World *world = vm->cx.world;
    if (world->free_list_lock != NULL && memory > 0) {
        const double held = (double)memory * vm->free_list_share;
        world->lock_waits[LOCK_OF_HEAP] +=
            ce_use_busy_lock(vm->cx.ce, world->free_list_lock, from, held);
    }
}

INLINE void charge_work(Vm *vm, Budget budget) {
    ce_charge(vm->cx.ce, ACTIVITY_WORK,
              vm->granted - budget_cycles(budget) - budget_memory(budget));
}

SLOW_PATH static void settle_in_full(Vm *vm, Budget budget) {
    const Budget metered = vm->line != NULL ? meter_settle(vm, budget) : budget;
    const Cycles from = vm->cx.ce->clock;
    if (vm->unsettled_futures > 0) {
        settle_futures(vm);
    }
    charge_work(vm, metered);
    charge_references(vm->cx.ce, from, budget_memory(metered));
    wait_for_free_list(vm, from, budget_memory(metered));
    if (vm->line != NULL) {
        notify_charges(&vm->cx);
    }
}

/* This and `grant` are inlined in the path that calls a primitive. */
INLINE void settle(Vm *vm, Budget budget) {
    Ce *ce = vm->cx.ce;
    if (vm->line != NULL || vm->unsettled_futures > 0 || ce->shares_banks ||
        vm->cx.world->free_list_lock != NULL) {
        settle_in_full(vm, budget);
    } else {
        charge_work(vm, budget);
        charge_unqueued(ce, budget_memory(budget));
    }
}

INLINE Budget grant(Vm *vm) {
    const Ce *ce = vm->cx.ce;
    Cycles cycles = ce_cycles_until_yield(ce, vm->solo && stack_mark_count(vm->stack) == 0);
    if (UNLIKELY(vm->poll_at != CYCLES_NEVER)) {
        const Cycles until_poll = vm->poll_at - ce_now(ce) - 1;
        cycles = until_poll < cycles ? until_poll : cycles;
    }
    if (UNLIKELY(cycles < 0 || atomic_load_explicit(&ce->interrupted, memory_order_relaxed))) {
        /* Poll at once. The budget must stay negative even after a pending price is added back. */
        cycles = -BUDGET_MAX_CYCLES;
    }
    vm->granted = cycles < BUDGET_MAX_CYCLES ? cycles : BUDGET_MAX_CYCLES;
    if (UNLIKELY(vm->line != NULL)) {
        vm->line_began = vm->granted * BUDGET_CYCLE;
        notify_charges(&vm->cx);
    }
    return vm->granted * BUDGET_CYCLE;
}

void vm_settle(Vm *vm, Budget budget) {
    settle(vm, budget);
}

Budget vm_grant(Vm *vm) {
    return grant(vm);
}

/* The pending price is paid here so that the clock is exact. Whoever resumes the instruction adds
 * it back to the budget, because the next call, return or jump will pay it again. */
void vm_leave(Vm *vm, const Instruction *pc, Value *fp, Budget budget) {
    vm_settle(vm, budget - pc->site->pending);
    stack_interrupt(vm->stack, pc, fp);
    vm->site = NULL;
}

HANDLER(vm_pause) {
    vm_leave(vm, pc, fp, budget);
    return EXIT_POLL;
}

Exit vm_go_past(Vm *vm, const Instruction *pc, Value *fp) {
    const Budget budget = vm_grant(vm) + pc->site->pending;
    /* Other interrupts wait for the next call, return or loop, whose time does not depend on which
     * instructions were chosen. */
    if (atomic_load_explicit(&vm->cx.ce->interrupted, memory_order_relaxed) &&
        (vm->cx.machine->heap_stress || atomic_load(&vm->cx.process_interrupted))) {
        return vm_pause(vm, pc + 1, fp, budget);
    }
    return continue_at(vm, pc + 1, fp, budget);
}

INLINE void pay_for_allocation(Vm *vm) {
    Context *cx = &vm->cx;
    const Cycles words = (Cycles)cx->unpaid_words;
    const Cycles from = cx->ce->clock;
    spend_work(cx, words * cx->machine->cost_allocate_word);
    charge_references(cx->ce, from, words * vm->word_memory);
}

INLINE Value run_primitive(Vm *vm, const Primitive *primitive, Value *arguments, size_t count) {
    Context *cx = &vm->cx;
    const Scratch *mark = cx->scratch;
    cx->unpaid_words = 0;
    const Value result = primitive_apply(cx, primitive, arguments, count);
    cx->primitive = NULL;
    if (cx->unpaid_words > 0) {
        pay_for_allocation(vm);
    }
    if (UNLIKELY(cx->scratch != mark)) {
        scratch_release(cx, mark);
    }
    return result;
}

HANDLER(vm_call_primitive) {
    const Site *site = pc->site;
    Value operands[] = {
        B,
        opcode_has(pc->opcode, OPERAND_K) ? K : C,
        site->operand_count > 2 ? A : UNSPECIFIED,
    };
    vm_leave(vm, pc, fp, budget);
    const Value result = run_primitive(vm, site->primitive, operands, site->operand_count);
    if (pc->target == NULL) {
        if (!opcode_has(pc->opcode, WRITES)) {
            A = result;
        }
    } else if ((result != FALSE_VALUE) == opcode_has(pc->opcode, JUMPS_IF_TRUE)) {
        return continue_at(vm, pc->target, fp, vm_grant(vm) + site->pending - pc->price);
    }
    return vm_go_past(vm, pc, fp);
}

static void gather_arguments(Vm *vm, const Code *code) {
    Stack *stack = vm->stack;
    const size_t count = stack->argument_count;
    if (count < code->required || (count > code->required && !code->has_rest)) {
        const Value name = code->head.name;
        raise_wrong_count(&vm->cx, is_symbol(name) ? as_symbol(name)->name : "the procedure",
                          code->required, code->has_rest ? SIZE_MAX : code->required, count);
    }
    stack_reserve(&vm->cx, stack, code->frame_size);
    if (code->has_rest) {
        Value *rest = stack->frame + FIRST_ARGUMENT + code->required;
        vm->cx.unpaid_words = 0;
        *rest = make_list(&vm->cx, rest, count - code->required);
        pay_for_allocation(vm);
    }
}

static Exit enter_closure(Vm *vm, const Code *code) {
    gather_arguments(vm, code);
    const Budget budget = grant(vm);
    if (budget < 0) {
        return vm_pause(vm, code->instructions, vm->stack->frame, budget);
    }
    return continue_at(vm, code->instructions, vm->stack->frame, budget);
}

INLINE Exit return_from_top(Vm *vm, Budget budget) {
    Value *frame = vm->stack->frame;
    const Instruction *link = as_link(frame[LINK_SLOT]);
    frame[LINK_SLOT] = frame[CLOSURE_SLOT];
    return continue_at(vm, link + 1, frame - link->a, budget);
}

/* Makes the call that is in the top frame. */
INLINE Exit call_from_top(Vm *vm) {
    Stack *stack = vm->stack;
    for (;;) {
        const Value callee = touch(&vm->cx, stack->frame[CLOSURE_SLOT]);
        stack->frame[CLOSURE_SLOT] = callee;
        if (is_closure(callee)) {
            return enter_closure(vm, closure_code(callee));
        }
        if (!has_type(callee, TYPE_PRIMITIVE)) {
            raise_wrong_type(&vm->cx, "a procedure to call", callee);
        }
        const Value result = run_primitive(vm, as_object(callee), stack->frame + FIRST_ARGUMENT,
                                           stack->argument_count);
        stack = vm->stack;
        if (stack == NULL) {
            return EXIT_SWITCHED;
        }
        if (result != TRANSFER) {
            stack_return(stack, result);
        }
        const Budget budget = grant(vm);
        if (budget < 0) {
            return EXIT_POLL;
        }
        if (stack->returning) {
            return return_from_top(vm, budget);
        }
    }
}

Exit vm_dispatch(Vm *vm) {
    return vm->stack->returning ? return_from_top(vm, vm_grant(vm)) : call_from_top(vm);
}

HANDLER(vm_call_slowly) {
    Stack *stack = vm->stack;
    settle(vm, budget);
    if (UNLIKELY(vm->line != NULL)) {
        meter_keep_context(vm, fp);
    }
    vm->site = pc->site;
    stack->frame = fp;
    stack->argument_count = pc->c;
    stack->returning = false;
    if (UNLIKELY(fp[CLOSURE_SLOT] == UNBOUND)) {
        fp[CLOSURE_SLOT] = FALSE_VALUE;
        raise_unbound(&vm->cx, ((const Cell *)as_object(K))->name);
    }
    return call_from_top(vm);
}

/* Ends a call whose primitive's work has been done and paid for in place, with its value in A. */
INLINE HANDLER(end_short_call) {
    vm->site = pc->site;
    budget = grant(vm);
    if (UNLIKELY(budget < 0)) {
        const Value value = A;
        vm->stack->frame = push_frame(pc, fp);
        stack_return(vm->stack, value);
        return EXIT_POLL;
    }
    NEXT();
}

/* A call of a primitive from caaar to cddddr, where accesses are neither timed nor watched. The
 * bits of `b` below its highest are the path, from the right, with a 1 for each cdr. It settles,
 * charges and grants just as the call would, which it makes for all but a path through pairs. */
HANDLER(op_call_path) {
    Value value = fp[pc->a + FIRST_ARGUMENT];
    unsigned path = pc->b;
    size_t steps = 0;
    for (; path > 1 && is_pair(value); path /= 2, steps++) {
        value = path % 2 == 0 ? car(value) : cdr(value);
    }
    if (UNLIKELY(path > 1 || global_callee(pc) != object_value(pc->site->primitive))) {
        return op_call_global(vm, pc, fp, budget);
    }
    settle(vm, budget - pc->price);
    ce_reference(vm->cx.ce, steps);
    A = value;
    TAIL_RETURN end_short_call(vm, pc, fp, budget);
}

/* A call of one of the primitives in makers.h. It too settles, charges and grants just as the call
 * would. */
HANDLER(op_call_maker) {
    Context *cx = &vm->cx;
    const bool intact = global_callee(pc) == object_value(pc->site->primitive);
    const Value object =
        intact ? make_quickly(cx, pc->b, fp + pc->a + FIRST_ARGUMENT, pc->c) : UNBOUND;
    if (UNLIKELY(object == UNBOUND)) {
        TAIL_RETURN op_call_global(vm, pc, fp, budget);
    }
    settle(vm, budget - pc->price);
    if (pc->b == MAKER_FILLED_VECTOR) {
        spend_steps(cx, vector_length(object));
    }
    pay_for_allocation(vm);
    A = object;
    TAIL_RETURN end_short_call(vm, pc, fp, budget);
}

Exit vm_execute(Vm *vm) {
    vm->site = NULL;
    Exit exit = vm_dispatch(vm);
    while (exit == EXIT_CONTINUE) {
        exit = vm->pc->run(vm, vm->pc, vm->fp, vm->budget);
    }
    vm->site = NULL;
    return exit;
}
