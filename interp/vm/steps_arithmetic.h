/* The steps for arithmetic and comparisons. They take two fixnums or two flonums, and leave all
 * other operands to the primitive. */
#pragma once

#include "interp/vm/step.h"

INLINE bool are_fixnums(Value b, Value c) {
    return is_fixnum(b | c);
}

INLINE bool are_flonums(Value b, Value c) {
    return is_flonum(b) && is_flonum(c);
}

INLINE bool give_flonum(Cursor *at, double number) {
    Context *cx = &at->vm->cx;
    if (UNLIKELY(!has_room(cx, 2))) {
        return false;
    }
    at->budget -= at->vm->flonum_price;
    return give(at, fill_flonum(take_room(cx, 2), number));
}

/* Tagged fixnums add and subtract as they are, and overflow exactly when the result is too big. To
 * multiply, one of them loses its tag: hence `right`. */
#define OPERATION_STEP(name, operator, overflows, right)                                           \
    STEP(name) {                                                                                   \
        const Value b = operand_b(at);                                                             \
        const Value c = operand_c(at);                                                             \
        int64_t result;                                                                            \
        if (LIKELY(are_fixnums(b, c))) {                                                           \
            return LIKELY(!overflows((int64_t)b, right, &result)) && give(at, (Value)result);      \
        }                                                                                          \
        return are_flonums(b, c) && give_flonum(at, flonum_value(b) operator flonum_value(c));     \
    }

#define CONSTANT_OPERATION_STEP(name, overflows)                                                   \
    STEP(name) {                                                                                   \
        const Value b = operand_b(at);                                                             \
        int64_t result;                                                                            \
        return LIKELY(is_fixnum(b) && !overflows((int64_t)b, (int64_t)operand_k(at), &result)) &&  \
               give(at, (Value)result);                                                            \
    }

OPERATION_STEP(add, +, __builtin_add_overflow, (int64_t)c)
OPERATION_STEP(subtract, -, __builtin_sub_overflow, (int64_t)c)
OPERATION_STEP(multiply, *, __builtin_mul_overflow, fixnum_value(c))
CONSTANT_OPERATION_STEP(add_k, __builtin_add_overflow)
CONSTANT_OPERATION_STEP(subtract_k, __builtin_sub_overflow)

STEP(divide) {
    const Value b = operand_b(at);
    const Value c = operand_c(at);
    return are_flonums(b, c) && give_flonum(at, flonum_value(b) / flonum_value(c));
}

INLINE int64_t floor_remainder(int64_t dividend, int64_t divisor) {
    const int64_t rest = dividend % divisor;
    return rest < 0 ? rest + divisor : rest;
}

#define DIVISION_STEP(name, result)                                                                \
    STEP(name) {                                                                                   \
        const int64_t dividend = fixnum_value(operand_b(at));                                      \
        const int64_t divisor = fixnum_value(operand_c(at));                                       \
        return LIKELY(are_fixnums(operand_b(at), operand_c(at)) && divisor > 0) &&                 \
               give(at, make_fixnum(result));                                                      \
    }

DIVISION_STEP(quotient, dividend / divisor)
DIVISION_STEP(remainder, dividend % divisor)
DIVISION_STEP(modulo, floor_remainder(dividend, divisor))

STEP(abs) {
    const int64_t tagged = (int64_t)operand_b(at);
    return LIKELY(is_fixnum((Value)tagged) && tagged != INT64_MIN) &&
           give(at, (Value)(tagged < 0 ? -tagged : tagged));
}

/* clang-format off */
#define COMPARISON_STEPS(name, operator)                                                           \
    INLINE bool test_##name(Cursor *at, bool when) {                                               \
        const Value b = operand_b(at);                                                             \
        const Value c = operand_c(at);                                                             \
        if (LIKELY(are_fixnums(b, c))) {                                                           \
            return end_test(at, b, ((int64_t)b operator (int64_t)c) == when);                      \
        }                                                                                          \
        return are_flonums(b, c) &&                                                                \
               end_test(at, b, (flonum_value(b) operator flonum_value(c)) == when);                \
    }                                                                                              \
    TEST_STEPS(if_##name, unless_##name, test_##name)                                                          \
    SIMPLE_TEST_STEPS(name##_k, operand_k, is_fixnum(b), (int64_t)b operator (int64_t)c)
/* clang-format on */

COMPARISON_STEPS(equal, ==)
COMPARISON_STEPS(less, <)
COMPARISON_STEPS(greater, >)
COMPARISON_STEPS(at_most, <=)
COMPARISON_STEPS(at_least, >=)
