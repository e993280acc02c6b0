/* The VM is entered again, on a new stack, from inside the primitive that is compiling. The
 * compiler's C frames lie beneath it, so the transformer must run to its end without blocking. */
#include "interp/worker/transformer.h"

#include "interp/compile/toplevel.h"
#include "interp/object/errors.h"
#include "interp/object/heap.h"
#include "interp/object/scratch.h"
#include "interp/runtime/runtime.h"
#include "interp/vm/line_meter.h"
#include "sim/breaks.h"

/* Each nested call uses C stack. */
enum {
    MAX_TRANSFORMER_DEPTH = 100
};

/* %call-transformer catches errors and returns them, so this only has to refuse attempts to
 * wait. Returns UNBOUND if Ctrl-C interrupts the transformer. */
static Value run_to_the_end(Vm *vm) {
    Context *cx = &vm->cx;
    const Scratch *const mark = cx->scratch;
    const uint32_t depth = cx->ce->ordered_depth;
    jmp_buf catcher;
    jmp_buf *const outer = cx->catcher;
    cx->catcher = &catcher;
    if (_setjmp(catcher) != 0) {
        const Unwind unwinding = cx->unwinding;
        if (ends_run(unwinding)) {
            cx->catcher = outer;
            unwind(cx, unwinding);
        }
        cx->primitive = NULL;
        scratch_release(cx, mark);
        while (cx->ce->ordered_depth > depth) {
            end_ordered(cx);
        }
        if (unwinding.reason != UNWIND_RAISE) {
            raise_error(cx, "a macro transformer cannot wait for a future or for input");
        }
        stack_call(cx, vm->stack, built_in_value(cx, "raise"), &unwinding.value, 1);
    }
    while (vm_execute(vm) != EXIT_FINISHED) {
        ce_yield(cx->ce);
        if (break_is_pending(cx->ce->sim)) {
            cx->catcher = outer;
            return UNBOUND;
        }
        heap_check_compiler_space(cx);
    }
    cx->catcher = outer;
    return vm->stack->frame[CLOSURE_SLOT];
}

Value call_transformer(Context *cx, Value procedure, Value arguments) {
    Worker *worker = context_worker(cx);
    Vm *vm = &worker->vm;
    if (worker->transformer_depth == MAX_TRANSFORMER_DEPTH) {
        stop_at_limit(cx, "macro transformers are nested more than %d deep", MAX_TRANSFORMER_DEPTH);
    }
    Stack *const outer_stack = vm->stack;
    const Site *const outer_site = vm->site;
    struct LineContext *const outer_line = vm->line;
    const char *const outer_primitive = cx->primitive;
    const DynamicState dynamic = worker->process->dynamic;
    const Value operands[] = {procedure, arguments};
    Stack stack;
    stack_create(cx, &stack, FALSE_VALUE);
    stack_call(cx, &stack, built_in_value(cx, "%call-transformer"), operands, 2);
    vm->stack = &stack;
    const bool eager = vm->eager;
    vm->eager = true;
    worker->transformer_depth++;
    const Value outcome = run_to_the_end(vm);
    worker->transformer_depth--;
    vm->eager = eager;
    vm->stack = outer_stack;
    vm->site = outer_site;
    if (outer_line != NULL) {
        meter_switch(vm, outer_line);
    }
    cx->primitive = outer_primitive;
    worker->process->dynamic = dynamic;
    stack_destroy(cx, &stack);
    if (outcome == UNBOUND) {
        unwind_to_retry(cx);
    }
    if (car(outcome) == FALSE_VALUE) {
        unwind(cx, (Unwind){.reason = UNWIND_RAISE, .value = cdr(outcome)});
    }
    return cdr(outcome);
}
