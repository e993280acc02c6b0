/* The instructions for registers, global variables, boxes and closures. */
#include "interp/number/numeral.h"
#include "interp/object/errors.h"
#include "interp/vm/handler.h"

HANDLER(op_move) {
    A = B;
    NEXT();
}

HANDLER(op_constant) {
    A = K;
    NEXT();
}

HANDLER(op_captured) {
    A = as_closure(fp[CLOSURE_SLOT])->captured[pc->b];
    NEXT();
}

static inline Cell *cell_of(const Instruction *pc) {
    return as_object(K);
}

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
    raise_unbound(&vm->cx, cell_of(pc)->name);
}

HANDLER(op_global) {
    const Value value = load_acquire(&cell_of(pc)->value);
    if (UNLIKELY(value == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    A = value;
    NEXT();
}

HANDLER(op_set_global) {
    if (UNLIKELY(load_acquire(&cell_of(pc)->value) == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    vm_store(vm, &cell_of(pc)->value, B);
    NEXT();
}

HANDLER(op_define) {
    vm_store(vm, &cell_of(pc)->value, B);
    NEXT();
}

static inline Value fill_box(Value *words, const Instruction *pc, const Value *fp) {
    words[0] = HEADER(TYPE_BOX, 0, 1);
    words[1] = B;
    return object_value(words);
}

DEFINE_ALLOCATION(box, 2, fill_box)

HANDLER(op_unbox) {
    const Value value = load_acquire(as_vector(B)->items);
    if (UNLIKELY(value == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    A = value;
    NEXT();
}

HANDLER(op_set_box) {
    vm_store(vm, as_vector(B)->items, C);
    NEXT();
}

DEFINE_ALLOCATION(closure, closure_words(pc), fill_closure)

HANDLER(op_patch) {
    as_closure(A)->captured[pc->c] = B;
    NEXT();
}
