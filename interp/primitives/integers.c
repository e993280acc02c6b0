/* Division, divisors and bits. An inexact integer is made exact, and the result inexact again. */
#include <math.h>
#include <stdlib.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"

typedef enum {
    TRUNCATE_QUOTIENT,
    TRUNCATE_REMAINDER,
    FLOOR_QUOTIENT,
    FLOOR_REMAINDER,
    GCD,
    LCM,
    BITWISE_AND,
    BITWISE_IOR,
    BITWISE_XOR,
} IntegerOperation;

static const struct {
    void (*on_bignums)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    bool is_linear;   /* It is charged for each limb, rather than for each pair of limbs. */
    int64_t identity; /* For those that take any number of arguments. */
} operations[] = {
    [TRUNCATE_QUOTIENT] = {.on_bignums = mpz_tdiv_q},
    [TRUNCATE_REMAINDER] = {.on_bignums = mpz_tdiv_r},
    [FLOOR_QUOTIENT] = {.on_bignums = mpz_fdiv_q},
    [FLOOR_REMAINDER] = {.on_bignums = mpz_fdiv_r},
    [GCD] = {mpz_gcd, false, 0},
    [LCM] = {mpz_lcm, false, 1},
    [BITWISE_AND] = {mpz_and, true, -1},
    [BITWISE_IOR] = {mpz_ior, true, 0},
    [BITWISE_XOR] = {mpz_xor, true, 0},
};

static int64_t floor_quotient(int64_t a, int64_t b) {
    return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

static int64_t fixnum_gcd(int64_t a, int64_t b) {
    return b == 0 ? labs(a) : fixnum_gcd(b, a % b);
}

/* Any operation but LCM, which could overflow. The result may be too big for a fixnum. */
static int64_t operate_on_fixnums(IntegerOperation operation, int64_t a, int64_t b) {
    switch (operation) {
    case TRUNCATE_QUOTIENT:
        return a / b;
    case TRUNCATE_REMAINDER:
        return a % b;
    case FLOOR_QUOTIENT:
        return floor_quotient(a, b);
    case FLOOR_REMAINDER:
        return a - b * floor_quotient(a, b);
    case BITWISE_AND:
        return a & b;
    case BITWISE_IOR:
        return a | b;
    case BITWISE_XOR:
        return a ^ b;
    default:
        return fixnum_gcd(a, b);
    }
}

static bool is_integer(Value value) {
    if (is_flonum(value)) {
        return isfinite(flonum_value(value)) && flonum_value(value) == floor(flonum_value(value));
    }
    return is_exact_integer(value);
}

static Value to_exact_integer(Context *cx, Value value) {
    if (!is_integer(value)) {
        raise_wrong_type(cx, "an integer", value);
    }
    return to_exact(cx, value);
}

static Value operate_exactly(Context *cx, IntegerOperation operation, Value a, Value b) {
    if (is_fixnum(a) && is_fixnum(b) && operation != LCM) {
        return make_integer(cx, operate_on_fixnums(operation, fixnum_value(a), fixnum_value(b)));
    }
    ExactView views[2];
    mpz_srcptr x = view_integer(&views[0], a);
    mpz_srcptr y = view_integer(&views[1], b);
    mpz_ptr result = scratch_integer(cx);
    operations[operation].on_bignums(result, x, y);
    spend_steps(cx, operations[operation].is_linear ? mpz_size(x) + mpz_size(y)
                                                    : mpz_size(x) * mpz_size(y));
    return integer_from_gmp(cx, result);
}

static Value operate(Context *cx, IntegerOperation operation, Value a, Value b) {
    if (is_fixnum(a) && is_fixnum(b)) {
        return operate_exactly(cx, operation, a, b);
    }
    const Value x = to_exact_integer(cx, a);
    const Value y = to_exact_integer(cx, b);
    const Value result = operate_exactly(cx, operation, x, y);
    return is_flonum(a) || is_flonum(b) ? to_inexact(cx, result) : result;
}

static Value fold(Context *cx, Arguments args) {
    const IntegerOperation operation = args.variant;
    Value total = make_fixnum(operations[operation].identity);
    for (size_t i = 0; i < args.count; i++) {
        total = operate(cx, operation, total, args.at[i]);
    }
    return total;
}

/* ---- Division ---- */

static Value divide(Context *cx, Arguments args) {
    if (compare_with_zero(args.at[1]) == ORDER_EQUAL) {
        raise_error(cx, "division by zero");
    }
    return operate(cx, args.variant, args.at[0], args.at[1]);
}

static bool is_odd(Context *cx, Value value) {
    if (is_fixnum(value)) {
        return fixnum_value(value) % 2 != 0;
    }
    ExactView view;
    return mpz_tstbit(view_integer(&view, to_exact_integer(cx, value)), 0);
}

static Value integer_square_root(Context *cx, Arguments args) {
    if (!is_exact_integer(args.at[0]) || compare_with_zero(args.at[0]) == ORDER_LESS) {
        raise_wrong_type(cx, "an exact integer from 0 up", args.at[0]);
    }
    ExactView view;
    mpz_ptr root = scratch_integer(cx);
    mpz_sqrt(root, view_integer(&view, args.at[0]));
    spend_steps(cx, mpz_size(root) * mpz_size(root));
    return integer_from_gmp(cx, root);
}

/* ---- Bits, as in two's complement ---- */

static void check_all_exact(Context *cx, Arguments args) {
    for (size_t i = 0; i < args.count; i++) {
        if (!is_exact_integer(args.at[i])) {
            raise_wrong_type(cx, "an exact integer", args.at[i]);
        }
    }
}

static Value fold_bits(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    return fold(cx, args);
}

static Value bitwise_not(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    return combine_numbers(cx, OPERATION_SUBTRACT, make_fixnum(-1), args.at, 1);
}

/* `places` may be any whole number, or infinite. */
static Value shift_bignum(Context *cx, Value integer, double places) {
    ExactView view;
    mpz_srcptr number = view_integer(&view, integer);
    const double bits = (double)mpz_sizeinbase(number, 2);
    mpz_ptr result = scratch_integer(cx);
    if (places < 0) {
        mpz_fdiv_q_2exp(result, number, (mp_bitcnt_t)fmin(-places, bits));
    } else if (mpz_sgn(number) != 0) {
        check_exact_bits(cx, bits + places);
        mpz_mul_2exp(result, number, (mp_bitcnt_t)places);
    }
    spend_steps(cx, mpz_size(result));
    return integer_from_gmp(cx, result);
}

static Value arithmetic_shift(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    const double places = number_to_double(args.at[1]);
    if (is_fixnum(args.at[0]) && fabs(places) < 63) {
        const int64_t number = fixnum_value(args.at[0]);
        if (places < 0) {
            return make_fixnum(number >> (int)-places);
        }
        int64_t result = 0;
        if (!__builtin_mul_overflow(number, INT64_C(1) << (int)places, &result)) {
            return make_integer(cx, result);
        }
    }
    return shift_bignum(cx, args.at[0], places);
}

PREDICATE(test_integer, is_integer(value))
PREDICATE(test_exact_integer, is_exact_integer(value))
PREDICATE(test_odd, is_odd(cx, value))
PREDICATE(test_even, !is_odd(cx, value))

const Primitive integers_primitives[] = {
    VARIANT("quotient", "nn", divide, TRUNCATE_QUOTIENT),
    VARIANT("remainder", "nn", divide, TRUNCATE_REMAINDER),
    VARIANT("modulo", "nn", divide, FLOOR_REMAINDER),
    VARIANT("truncate-quotient", "nn", divide, TRUNCATE_QUOTIENT),
    VARIANT("truncate-remainder", "nn", divide, TRUNCATE_REMAINDER),
    VARIANT("floor-quotient", "nn", divide, FLOOR_QUOTIENT),
    VARIANT("floor-remainder", "nn", divide, FLOOR_REMAINDER),
    VARIANT("gcd", "|a*", fold, GCD),
    VARIANT("lcm", "|a*", fold, LCM),
    PRIMITIVE("%exact-integer-sqrt", "a", integer_square_root),
    VARIANT("bitwise-and", "|a*", fold_bits, BITWISE_AND),
    VARIANT("bitwise-ior", "|a*", fold_bits, BITWISE_IOR),
    VARIANT("bitwise-or", "|a*", fold_bits, BITWISE_IOR),
    VARIANT("bitwise-xor", "|a*", fold_bits, BITWISE_XOR),
    PRIMITIVE("bitwise-not", "a", bitwise_not),
    PRIMITIVE("arithmetic-shift", "aa", arithmetic_shift),
    PRIMITIVE("integer?", "a", test_integer),
    PRIMITIVE("exact-integer?", "a", test_exact_integer),
    PRIMITIVE("odd?", "a", test_odd),
    PRIMITIVE("even?", "a", test_even),
    END_OF_PRIMITIVES,
};
