/* Arithmetic and comparisons. A handler does fixnums itself, jumps to a second handler for flonums,
 * and leaves all other operands to the primitive. */
#include "interp/vm/handler.h"

#define FIXNUMS(x, y) is_fixnum((x) | (y))

#define DEFINE_FLONUM_OPERATION(name, operator)                                                    \
    SLOW_PATH static HANDLER(name) {                                                               \
        if (!is_flonum(B) || !is_flonum(C) || !has_room(&vm->cx, 2)) {                             \
            return vm_call_primitive(vm, pc, fp, budget);                                          \
        }                                                                                          \
        const double result = flonum_value(B) operator flonum_value(C);                            \
        A = fill_flonum(take_room(&vm->cx, 2), result);                                            \
        budget -= vm->flonum_price;                                                                \
        NEXT();                                                                                    \
    }

DEFINE_FLONUM_OPERATION(add_flonums, +)
DEFINE_FLONUM_OPERATION(subtract_flonums, -)
DEFINE_FLONUM_OPERATION(multiply_flonums, *)
DEFINE_FLONUM_OPERATION(divide_flonums, /)

/* Tagged fixnums add and subtract as they are, and overflow exactly when the result is too big. */
#define DEFINE_OPERATION(name, right, overflows, operand, slow_path)                               \
    HANDLER(name) {                                                                                \
        int64_t result;                                                                            \
        if (UNLIKELY(!FIXNUMS(B, right) || overflows((int64_t)B, (int64_t)(operand), &result))) {  \
            return slow_path(vm, pc, fp, budget);                                                  \
        }                                                                                          \
        A = (Value)result;                                                                         \
        NEXT();                                                                                    \
    }

DEFINE_OPERATION(op_add, C, __builtin_add_overflow, C, add_flonums)
DEFINE_OPERATION(op_add_k, 0, __builtin_add_overflow, K, vm_call_primitive)
DEFINE_OPERATION(op_subtract, C, __builtin_sub_overflow, C, subtract_flonums)
DEFINE_OPERATION(op_subtract_k, 0, __builtin_sub_overflow, K, vm_call_primitive)
DEFINE_OPERATION(op_multiply, C, __builtin_mul_overflow, fixnum_value(C), multiply_flonums)

HANDLER(op_divide) {
    return divide_flonums(vm, pc, fp, budget);
}

static inline int64_t floor_remainder(int64_t dividend, int64_t divisor) {
    const int64_t rest = dividend % divisor;
    return rest < 0 ? rest + divisor : rest;
}

#define DEFINE_DIVISION(name, result)                                                              \
    HANDLER(name) {                                                                                \
        const int64_t dividend = fixnum_value(B);                                                  \
        const int64_t divisor = fixnum_value(C);                                                   \
        if (UNLIKELY(!FIXNUMS(B, C) || divisor <= 0)) {                                            \
            return vm_call_primitive(vm, pc, fp, budget);                                          \
        }                                                                                          \
        A = make_fixnum(result);                                                                   \
        NEXT();                                                                                    \
    }

DEFINE_DIVISION(op_quotient, dividend / divisor)
DEFINE_DIVISION(op_remainder, dividend % divisor)
DEFINE_DIVISION(op_modulo, floor_remainder(dividend, divisor))

HANDLER(op_abs) {
    const int64_t tagged = (int64_t)B;
    if (UNLIKELY(!is_fixnum(B) || tagged == INT64_MIN)) {
        return vm_call_primitive(vm, pc, fp, budget);
    }
    A = (Value)(tagged < 0 ? -tagged : tagged);
    NEXT();
}

/* clang-format off */
#define DEFINE_NUMBER_BRANCH(handler, operator, when)                                              \
    SLOW_PATH static                                                                               \
    DEFINE_BRANCH(handler##_flonums, is_flonum(B) && is_flonum(C),                                 \
                  (flonum_value(B) operator flonum_value(C)) == (when), vm_call_primitive)         \
    DEFINE_BRANCH(handler, FIXNUMS(B, C), ((int64_t)B operator (int64_t)C) == (when),              \
                  handler##_flonums)

#define DEFINE_COMPARISON(name, operator)                                                          \
    DEFINE_NUMBER_BRANCH(op_if_##name, operator, true)                                             \
    DEFINE_NUMBER_BRANCH(op_unless_##name, operator, false)                                        \
    DEFINE_TEST(name##_k, is_fixnum(B), (int64_t)B operator (int64_t)K, vm_call_primitive)
/* clang-format on */

DEFINE_COMPARISON(equal, ==)
DEFINE_COMPARISON(less, <)
DEFINE_COMPARISON(greater, >)
DEFINE_COMPARISON(at_most, <=)
DEFINE_COMPARISON(at_least, >=)
