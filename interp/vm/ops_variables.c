/* Registers, global variables, boxes and closures. */
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/vm/closures.h"
#include "interp/vm/handler.h"

HANDLER(op_move) {
    fp[pc->a] = fp[pc->b];
    NEXT();
}

HANDLER(op_constant) {
    fp[pc->a] = pc->constant;
    NEXT();
}

HANDLER(op_captured) {
    fp[pc->a] = as_closure(fp[CLOSURE_SLOT])->captured[pc->b];
    NEXT();
}

static inline Cell *cell_of(const Instruction *pc) {
    return as_object(pc->constant);
}

SLOW_PATH static HANDLER(unbound_variable) {
    vm_leave(vm, pc, fp, budget);
    if (pc->opcode == OP_UNBOX) {
        raise_about(&vm->cx, pc->constant, "variable used before its definition:");
    }
    raise_about(&vm->cx, cell_of(pc)->name, "unbound variable:");
}

HANDLER(op_global) {
    const Value value = load_acquire(&cell_of(pc)->value);
    if (UNLIKELY(value == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    fp[pc->a] = value;
    NEXT();
}

HANDLER(op_set_global) {
    if (UNLIKELY(load_acquire(&cell_of(pc)->value) == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    store_release(&cell_of(pc)->value, fp[pc->b]);
    NEXT();
}

HANDLER(op_define) {
    store_release(&cell_of(pc)->value, fp[pc->b]);
    NEXT();
}

static inline Value fill_box(Value *words, Value contents) {
    words[0] = HEADER(TYPE_BOX, 0, 1);
    words[1] = contents;
    return object_value(words);
}

SLOW_PATH static HANDLER(box_slowly) {
    vm_leave(vm, pc, fp, budget);
    fp[pc->a] = fill_box(allocate_slowly(&vm->cx, 2), fp[pc->b]);
    return vm_go_past(vm, pc, fp);
}

HANDLER(op_box) {
    if (UNLIKELY(!has_room(&vm->cx, 2))) {
        return box_slowly(vm, pc, fp, budget);
    }
    fp[pc->a] = fill_box(take_room(&vm->cx, 2), fp[pc->b]);
    NEXT();
}

HANDLER(op_unbox) {
    const Value value = load_acquire(as_vector(fp[pc->b])->items);
    if (UNLIKELY(value == UNBOUND)) {
        return unbound_variable(vm, pc, fp, budget);
    }
    fp[pc->a] = value;
    NEXT();
}

HANDLER(op_set_box) {
    store_release(as_vector(fp[pc->b])->items, fp[pc->c]);
    NEXT();
}

SLOW_PATH static HANDLER(closure_slowly) {
    vm_leave(vm, pc, fp, budget);
    fp[pc->a] = fill_closure(allocate_slowly(&vm->cx, closure_words(pc)), pc, fp);
    return vm_go_past(vm, pc, fp);
}

HANDLER(op_closure) {
    const size_t words = closure_words(pc);
    if (UNLIKELY(!has_room(&vm->cx, words))) {
        return closure_slowly(vm, pc, fp, budget);
    }
    fp[pc->a] = fill_closure(take_room(&vm->cx, words), pc, fp);
    NEXT();
}

HANDLER(op_patch) {
    as_closure(fp[pc->a])->captured[pc->c] = fp[pc->b];
    NEXT();
}
