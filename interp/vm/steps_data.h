/* The steps for variables, closures, pairs, vectors and identity. A future fails the type check
 * like any wrong operand, so the fast paths pay nothing for implicit forcing. */
#pragma once

#include "interp/vm/step.h"

INLINE bool read_place(Cursor *at, const Value *place) {
    return probe(at, place, ACCESS_READ) && give(at, load_acquire(place));
}

INLINE bool write_place(Cursor *at, Value *place, Value value) {
    return probe(at, place, ACCESS_WRITE) && store_and_go_on(at, place, value);
}

/* ---- Variables ---- */

STEP(move) {
    return give(at, operand_b(at));
}

STEP(constant) {
    return give(at, operand_k(at));
}

STEP(captured) {
    return give(at, as_closure(at->fp[CLOSURE_SLOT])->captured[at->pc->b]);
}

STEP(global) {
    const Cell *cell = as_object(operand_k(at));
    const Value value = load_acquire(&cell->value);
    return LIKELY(value != UNBOUND) && probe_cell(at, cell, ACCESS_READ) && give(at, value);
}

STEP(define) {
    Cell *cell = as_object(operand_k(at));
    const Value value = operand_b(at);
    return probe_cell(at, cell, ACCESS_WRITE) && store_and_go_on(at, &cell->value, value);
}

STEP(set_global) {
    const Cell *cell = as_object(operand_k(at));
    return LIKELY(load_acquire(&cell->value) != UNBOUND) && step_define(at);
}

STEP(unbox) {
    const Value *place = as_vector(operand_b(at))->items;
    const Value value = load_acquire(place);
    return LIKELY(value != UNBOUND) && probe(at, place, ACCESS_READ) && give(at, value);
}

STEP(set_box) {
    return write_place(at, as_vector(operand_b(at))->items, operand_c(at));
}

/* ---- Allocation. Each `fill` makes the instruction's object in the words that it is given. ----
 */

INLINE Value fill_box(const Cursor *at, Value *words) {
    words[0] = HEADER(TYPE_BOX, 0, 1);
    words[1] = operand_b(at);
    return object_value(words);
}

INLINE Value fill_cons(const Cursor *at, Value *words) {
    words[0] = operand_b(at);
    words[1] = operand_c(at);
    return tag_pointer(words, TAG_PAIR);
}

INLINE size_t closure_words(const Instruction *pc) {
    return 2 + (size_t)pc->c;
}

INLINE Value fill_closure(const Cursor *at, Value *words) {
    const Code *code = as_object(operand_k(at));
    const size_t count = at->pc->c;
    Closure *closure = (Closure *)words;
    closure->header = HEADER(TYPE_CLOSURE, 0, 1 + count);
    closure->code = object_value(code);
    closure->captured[0] = operand_b(at);
    for (size_t i = 1; i < count; i++) {
        closure->captured[i] = at->fp[code->captured_from[i]];
    }
    return tag_pointer(closure, TAG_CLOSURE);
}

#define ALLOCATION_STEP(name, words)                                                               \
    STEP(name) {                                                                                   \
        Context *cx = &at->vm->cx;                                                                 \
        return LIKELY(has_room(cx, words)) && give(at, fill_##name(at, take_room(cx, words)));     \
    }

ALLOCATION_STEP(box, 2)
ALLOCATION_STEP(cons, 2)
ALLOCATION_STEP(closure, closure_words(at->pc))

/* ---- Pairs and vectors ---- */

/* Defines a step that ends with `action` if its first operand, `b`, passes `quick`. */
#define CHECKED_STEP(name, quick, action)                                                          \
    STEP(name) {                                                                                   \
        const Value b = operand_b(at);                                                             \
        return LIKELY(quick) && (action);                                                          \
    }

CHECKED_STEP(touch, !is_future(b), give(at, b))
CHECKED_STEP(car, is_pair(b), read_place(at, &as_pair(b)->car))
CHECKED_STEP(cdr, is_pair(b), read_place(at, &as_pair(b)->cdr))
CHECKED_STEP(set_car, is_pair(b), write_place(at, &as_pair(b)->car, operand_c(at)))
CHECKED_STEP(set_cdr, is_pair(b), write_place(at, &as_pair(b)->cdr, operand_c(at)))
CHECKED_STEP(vector_length, has_type(b, TYPE_VECTOR), give(at, make_index(vector_length(b))))
CHECKED_STEP(vector_ref, is_vector_item(b, operand_c(at)),
             read_place(at, &as_vector(b)->items[index_value(operand_c(at))]))

/* The value's register is in the instruction itself, which the cursor reaches after the probe. */
STEP(vector_set) {
    const Value vector = operand_b(at);
    const Value index = operand_c(at);
    if (UNLIKELY(!is_vector_item(vector, index))) {
        return false;
    }
    Value *item = &as_vector(vector)->items[index_value(index)];
    return probe(at, item, ACCESS_WRITE) && store_and_go_on(at, item, at->fp[at->pc->a]);
}

/* ---- Tests ---- */

/* Whether `eqv?` on it is the same as `eq?`. */
INLINE bool is_eqv_by_identity(Value value) {
    return !is_flonum(value) && !has_type(value, TYPE_BIGNUM) && !has_type(value, TYPE_RATIO);
}

SIMPLE_TEST_STEPS(true, operand_k, b == FALSE_VALUE || !is_future(b), b != FALSE_VALUE)
SIMPLE_TEST_STEPS(pair, operand_k, is_pair(b) || !is_future(b), is_pair(b))
SIMPLE_TEST_STEPS(eq, operand_c, !is_future(b) && !is_future(c), b == c)
SIMPLE_TEST_STEPS(eq_k, operand_k, !is_future(b), b == c)
SIMPLE_TEST_STEPS(eqv, operand_c, !is_future(b) && !is_future(c) && is_eqv_by_identity(b), b == c)
