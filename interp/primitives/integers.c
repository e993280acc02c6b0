/* Division, divisors and bits. An inexact integer is made exact, and the result inexact again. */
#include <math.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"

/* One operation, twice. `on_fixnums` may be NULL; its result need not be a fixnum. */
typedef struct {
    int64_t (*on_fixnums)(int64_t, int64_t);
    void (*on_bignums)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    bool is_linear; /* It passes over the limbs once, rather than over every pair of them. */
} IntegerOperation;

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
    if (is_fixnum(a) && is_fixnum(b) && operation.on_fixnums != NULL) {
        return make_integer(cx, operation.on_fixnums(fixnum_value(a), fixnum_value(b)));
    }
    ExactView views[2];
    mpz_srcptr x = view_integer(&views[0], a);
    mpz_srcptr y = view_integer(&views[1], b);
    mpz_ptr result = scratch_integer(cx);
    operation.on_bignums(result, x, y);
    spend_steps(cx, operation.is_linear ? mpz_size(x) + mpz_size(y) : mpz_size(x) * mpz_size(y));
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

static Value fold(Context *cx, IntegerOperation operation, int64_t identity, Arguments args) {
    Value total = make_fixnum(identity);
    for (size_t i = 0; i < args.count; i++) {
        total = operate(cx, operation, total, args.at[i]);
    }
    return total;
}

/* ---- Division ---- */

static Value divide(Context *cx, IntegerOperation operation, Arguments args) {
    if (compare_with_zero(args.at[1]) == ORDER_EQUAL) {
        raise_error(cx, "division by zero");
    }
    return operate(cx, operation, args.at[0], args.at[1]);
}

static int64_t small_truncate_quotient(int64_t a, int64_t b) {
    return a / b;
}

static int64_t small_truncate_remainder(int64_t a, int64_t b) {
    return a % b;
}

static int64_t small_floor_quotient(int64_t a, int64_t b) {
    return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

static int64_t small_floor_remainder(int64_t a, int64_t b) {
    return a - b * small_floor_quotient(a, b);
}

static Value truncate_quotient(Context *cx, Arguments args) {
    return divide(cx, (IntegerOperation){small_truncate_quotient, mpz_tdiv_q, false}, args);
}

static Value truncate_remainder(Context *cx, Arguments args) {
    return divide(cx, (IntegerOperation){small_truncate_remainder, mpz_tdiv_r, false}, args);
}

static Value floor_quotient(Context *cx, Arguments args) {
    return divide(cx, (IntegerOperation){small_floor_quotient, mpz_fdiv_q, false}, args);
}

static Value floor_remainder(Context *cx, Arguments args) {
    return divide(cx, (IntegerOperation){small_floor_remainder, mpz_fdiv_r, false}, args);
}

static int64_t small_gcd(int64_t a, int64_t b) {
    while (b != 0) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

static Value gcd(Context *cx, Arguments args) {
    return fold(cx, (IntegerOperation){small_gcd, mpz_gcd, false}, 0, args);
}

static Value lcm(Context *cx, Arguments args) {
    return fold(cx, (IntegerOperation){NULL, mpz_lcm, false}, 1, args);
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

static int64_t small_and(int64_t a, int64_t b) {
    return a & b;
}

static int64_t small_ior(int64_t a, int64_t b) {
    return a | b;
}

static int64_t small_xor(int64_t a, int64_t b) {
    return a ^ b;
}

static Value bitwise_and(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    return fold(cx, (IntegerOperation){small_and, mpz_and, true}, -1, args);
}

static Value bitwise_ior(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    return fold(cx, (IntegerOperation){small_ior, mpz_ior, true}, 0, args);
}

static Value bitwise_xor(Context *cx, Arguments args) {
    check_all_exact(cx, args);
    return fold(cx, (IntegerOperation){small_xor, mpz_xor, true}, 0, args);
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
    PRIMITIVE("quotient", "nn", truncate_quotient),
    PRIMITIVE("remainder", "nn", truncate_remainder),
    PRIMITIVE("modulo", "nn", floor_remainder),
    PRIMITIVE("truncate-quotient", "nn", truncate_quotient),
    PRIMITIVE("truncate-remainder", "nn", truncate_remainder),
    PRIMITIVE("floor-quotient", "nn", floor_quotient),
    PRIMITIVE("floor-remainder", "nn", floor_remainder),
    PRIMITIVE("gcd", "|a*", gcd),
    PRIMITIVE("lcm", "|a*", lcm),
    PRIMITIVE("%exact-integer-sqrt", "a", integer_square_root),
    PRIMITIVE("bitwise-and", "|a*", bitwise_and),
    PRIMITIVE("bitwise-ior", "|a*", bitwise_ior),
    PRIMITIVE("bitwise-or", "|a*", bitwise_ior),
    PRIMITIVE("bitwise-xor", "|a*", bitwise_xor),
    PRIMITIVE("bitwise-not", "a", bitwise_not),
    PRIMITIVE("arithmetic-shift", "aa", arithmetic_shift),
    PRIMITIVE("integer?", "a", test_integer),
    PRIMITIVE("exact-integer?", "a", test_exact_integer),
    PRIMITIVE("odd?", "a", test_odd),
    PRIMITIVE("even?", "a", test_even),
    END_OF_PRIMITIVES,
};
