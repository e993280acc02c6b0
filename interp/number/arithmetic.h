/* The four operations, comparison and rounding, on numbers of any kind. A result is inexact if
 * an operand is. Work on big numbers is charged by the limb (a 64-bit digit) at the cost of the
 * schoolbook algorithms, whichever GMP really uses. */
#pragma once

#include "interp/object/context.h"

typedef enum {
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_MULTIPLY,
    OPERATION_DIVIDE,
} Operation;

/* Folds from the left, and allocates no partial results. Raises on division by an exact zero. */
Value combine_numbers(Context *cx, Operation operation, Value first, const Value *rest,
                      size_t count);
Value negate_number(Context *cx, Value number);

/* These are bits, so that a set of them describes a relation such as <=. */
typedef enum {
    ORDER_NONE = 0, /* One of the two is a NaN. */
    ORDER_LESS = 1,
    ORDER_EQUAL = 2,
    ORDER_GREATER = 4,
} Order;

static inline Order compare_integers(int64_t a, int64_t b) {
    if (a == b) {
        return ORDER_EQUAL;
    }
    return a < b ? ORDER_LESS : ORDER_GREATER;
}

/* Compares exactly: an exact number is never rounded to a double first. */
Order compare_numbers(Context *cx, Value a, Value b);
Order compare_with_zero(Value number);

/* As `eqv?`, for any two values that are not futures. All NaNs are alike. */
bool values_are_eqv(Value a, Value b);

typedef enum {
    ROUND_DOWN,
    ROUND_UP,
    ROUND_TOWARD_ZERO,
    ROUND_TO_NEAREST, /* Ties go to even. */
} Rounding;

Value round_number(Context *cx, Value number, Rounding rounding);

/* Raises for an infinity or a NaN. */
Value to_exact(Context *cx, Value number);
Value to_inexact(Context *cx, Value number);
