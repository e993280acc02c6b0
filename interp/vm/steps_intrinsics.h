/* Intrinsics: the common cases of small primitives, done without leaving the VM. Unlike an inlined
 * primitive, an intrinsic takes its arguments as a call does, from R[b] on, and pays as one does.
 * It must cost exactly what its primitive would, and its slow path makes the call. */
#pragma once

#include "interp/vm/steps_control.h"

INLINE Value argument(const Cursor *at, size_t index) {
    const size_t reg = at->pc->b + index;
    return index == 1 ? operand(at, reg, C_KEPT, C_OLDER) : at->fp[reg];
}

INLINE bool pay_and_give(Cursor *at, Value result) {
    at->budget -= at->pc->price;
    return give(at, result);
}

/* Pays for the intrinsic's access to the heap. It fails unless that costs just `hit_price`, because
 * it is not timed or hits the nearest cache, and the budget covers the call as well. */
INLINE bool access_plainly(Cursor *at, DataKind kind, const void *place, size_t bytes,
                           Access access) {
    Context *cx = &at->vm->cx;
    const Heap *heap = cx->world->heap;
    const Budget left = at->budget - at->vm->hit_price;
    const uint64_t word = address_of(at->vm, place);
    if (UNLIKELY(left < at->pc->price || !heap_contains(heap, place))) {
        return false;
    }
    if (at->mode != FUSED && cx->times_accesses && !ce_hits_quickly(cx->ce, word, access) &&
        (!is_compiler_address(heap, word) || cx->orders_accesses)) {
        return false;
    }
    if (at->mode == ALONE) {
        report_heap_access(cx, kind, place, bytes, access);
    }
    at->budget = left;
    return true;
}

STEP(string_ref) {
    const Value string = operand_b(at);
    const Value index = argument(at, 1);
    if (UNLIKELY(!has_type(string, TYPE_STRING) || !is_fixnum(index) ||
                 index_value(index) >= as_string(string)->length)) {
        return false;
    }
    const uint32_t *place = &as_string(string)->chars[index_value(index)];
    return access_plainly(at, DATA_ELEMENT, place, sizeof *place, ACCESS_READ) &&
           pay_and_give(at, make_char(*place));
}

INLINE bool is_instance(Value record, Value type) {
    return has_type(record, TYPE_RECORD) && as_vector(record)->items[0] == type;
}

/* The arguments are the record, its type and the field's index. NULL if the step must fail. */
INLINE Value *access_record(Cursor *at, Access access) {
    const Value record = operand_b(at);
    const size_t item = index_value(argument(at, 2)) + 1;
    if (UNLIKELY(!is_instance(record, argument(at, 1)) || item >= vector_length(record))) {
        return NULL;
    }
    Value *field = &as_vector(record)->items[item];
    return access_plainly(at, DATA_FIELD, field, sizeof *field, access) ? field : NULL;
}

STEP(record_ref) {
    const Value *field = access_record(at, ACCESS_READ);
    return field != NULL && pay_and_give(at, load_acquire(field));
}

STEP(record_set) {
    Value *field = access_record(at, ACCESS_WRITE);
    if (field == NULL) {
        return false;
    }
    vm_store(at->vm, field, argument(at, 3));
    return pay_and_give(at, UNSPECIFIED);
}

/* Defines one that touches no memory, from expressions in its arguments `x` and `y`. With one
 * argument, `y` is a spare slot of the frame. */
#define PURE_STEP(name, applies, result)                                                           \
    STEP(name) {                                                                                   \
        const Value x = operand_b(at);                                                             \
        const Value y = argument(at, 1);                                                           \
        (void)y;                                                                                   \
        return can_pay(at) && LIKELY(applies) && pay_and_give(at, result);                         \
    }

PURE_STEP(is_symbol, !is_future(x), make_boolean(is_symbol(x)))
PURE_STEP(is_string, !is_future(x), make_boolean(has_type(x, TYPE_STRING)))
PURE_STEP(is_vector, !is_future(x), make_boolean(has_type(x, TYPE_VECTOR)))
PURE_STEP(is_char, !is_future(x), make_boolean(is_char(x)))
PURE_STEP(is_number, !is_future(x), make_boolean(is_number(x)))
PURE_STEP(is_procedure, !is_future(x), make_boolean(is_procedure(x)))
PURE_STEP(is_record, !is_future(x) && !is_future(y), make_boolean(is_instance(x, y)))
PURE_STEP(is_even, is_fixnum(x), make_boolean(fixnum_value(x) % 2 == 0))
PURE_STEP(is_odd, is_fixnum(x), make_boolean(fixnum_value(x) % 2 != 0))
PURE_STEP(char_equal, is_char(x) && is_char(y), make_boolean(x == y))
PURE_STEP(char_less, is_char(x) && is_char(y), make_boolean(x < y))
PURE_STEP(char_code, is_char(x), make_fixnum(char_value(x)))
PURE_STEP(string_length, has_type(x, TYPE_STRING), make_index(as_string(x)->length))
PURE_STEP(min, is_fixnum(x | y), (int64_t)x < (int64_t)y ? x : y)
PURE_STEP(max, is_fixnum(x | y), (int64_t)x > (int64_t)y ? x : y)
