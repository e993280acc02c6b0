/* The handlers for registers, global variables and boxes, and those that allocate. */
#include "interp/number/numeral.h"
#include "interp/object/errors.h"
#include "interp/vm/steps_data.h"

/* A complex numeral reads as a symbol, so that a program may have one where it never comes, and
 * may call a variable -i. */
void raise_unbound(Context *cx, Value name) {
    if (is_symbol(name) && is_complex_numeral(cx, as_symbol(name)->name, as_symbol(name)->length)) {
        raise_error(cx, "there are no complex numbers: %s", as_symbol(name)->name);
    }
    raise_at(cx, ERROR_UNBOUND, (Position){0}, cons(cx, name, NIL), "unbound variable:");
}

SLOW_PATH static HANDLER(unbound_variable) {
    vm_leave(vm, pc, fp, budget);
    if (pc->opcode == OP_UNBOX) {
        raise_about(&vm->cx, K, "variable used before its definition:");
    }
    raise_unbound(&vm->cx, ((const Cell *)as_object(K))->name);
}

DEFINE_SIMPLE_HANDLER(move)
DEFINE_SIMPLE_HANDLER(constant)
DEFINE_SIMPLE_HANDLER(captured)
DEFINE_SIMPLE_HANDLER(define)
DEFINE_SIMPLE_HANDLER(set_box)
DEFINE_HANDLER(global, unbound_variable)
DEFINE_HANDLER(set_global, unbound_variable)
DEFINE_HANDLER(unbox, unbound_variable)

/* The slow path may ask for a collection, but none runs before the next poll. */
#define DEFINE_ALLOCATION(name, words)                                                             \
    SLOW_PATH static HANDLER(name##_slowly) {                                                      \
        vm_leave(vm, pc, fp, budget);                                                              \
        A = fill_##name(&(Cursor){.pc = pc, .fp = fp}, allocate_slowly(&vm->cx, words));           \
        return vm_go_past(vm, pc, fp);                                                             \
    }                                                                                              \
    DEFINE_HANDLER(name, name##_slowly)

DEFINE_ALLOCATION(box, 2)
DEFINE_ALLOCATION(cons, 2)
DEFINE_ALLOCATION(closure, closure_words(pc))

HANDLER(op_patch) {
    as_closure(A)->captured[pc->c] = B;
    NEXT();
}
