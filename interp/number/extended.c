/* An exact number is taken apart into a fraction and a power of two. */
#include "interp/number/extended.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "interp/number/exact.h"
#include "interp/object/errors.h"

enum {
    MAX_EXPONENT = LDBL_MAX_EXP - 8,
    MAX_ANGLE_BITS = 1 << 17, /* Working out pi takes quadratic time. */
    ANGLE_GUARD_BITS = 160,
};

typedef struct {
    long double fraction; /* Its magnitude lies between 1/2 and 2, unless it is 0. */
    long exponent;
} Parts;

static Parts integer_parts(mpz_srcptr integer) {
    const mp_size_t top = (mp_size_t)mpz_size(integer) - 1;
    const long double leading = (long double)mpz_getlimbn(integer, top) +
                                ldexpl((long double)mpz_getlimbn(integer, top - 1), -GMP_NUMB_BITS);
    int exponent = 0;
    const long double fraction = frexpl(leading, &exponent);
    return (Parts){fraction * mpz_sgn(integer), exponent + top * GMP_NUMB_BITS};
}

static Parts quotient_parts(mpz_srcptr numerator, mpz_srcptr denominator) {
    const Parts top = integer_parts(numerator);
    const Parts bottom = integer_parts(denominator);
    return (Parts){top.fraction / bottom.fraction, top.exponent - bottom.exponent};
}

static long double quotient_value(mpz_srcptr numerator, mpz_srcptr denominator) {
    const Parts parts = quotient_parts(numerator, denominator);
    const double exponent = fmax(-MAX_EXPONENT, fmin((double)parts.exponent, MAX_EXPONENT));
    return ldexpl(parts.fraction, (int)exponent);
}

long double extended_value(Value number) {
    if (is_flonum(number)) {
        return flonum_value(number);
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    return quotient_value(mpq_numref(exact), mpq_denref(exact));
}

static bool is_near_one(Value number) {
    return has_type(number, TYPE_RATIO) && fabsl(fabsl(extended_value(number)) - 1) < 0x1p-10L;
}

bool needs_extended_logarithm(Value number) {
    return is_beyond_doubles(number) || is_near_one(number);
}

long double extended_logarithm(Context *cx, Value number) {
    if (is_flonum(number) || is_fixnum(number)) {
        return logl(fabsl(extended_value(number)));
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    if (is_near_one(number)) {
        mpz_ptr excess = scratch_integer(cx);
        mpz_abs(excess, mpq_numref(exact));
        mpz_sub(excess, excess, mpq_denref(exact));
        return log1pl(quotient_value(excess, mpq_denref(exact)));
    }
    const Parts parts = quotient_parts(mpq_numref(exact), mpq_denref(exact));
    return logl(fabsl(parts.fraction)) + (long double)parts.exponent * logl(2);
}

/* Adds factor * atan(1/n) * 2^bits, by its Taylor series. */
static void add_arc_tangent(Context *cx, mpz_ptr sum, long factor, unsigned long n, size_t bits) {
    mpz_ptr power = scratch_integer(cx);
    mpz_ptr term = scratch_integer(cx);
    mpz_set_si(power, factor);
    mpz_mul_2exp(power, power, bits);
    mpz_tdiv_q_ui(power, power, n);
    for (unsigned long k = 1; mpz_sgn(power) != 0; k += 2) {
        mpz_tdiv_q_ui(term, power, k);
        mpz_add(sum, sum, term);
        mpz_tdiv_q_ui(power, power, n * n);
        mpz_neg(power, power);
    }
}

long double reduced_angle(Context *cx, Value exact) {
    ExactView view;
    mpq_srcptr number = view_exact(&view, exact);
    const long whole_bits = quotient_parts(mpq_numref(number), mpq_denref(number)).exponent;
    if (whole_bits > MAX_ANGLE_BITS) {
        raise_error(cx, "the angle is too big: the limit is %d bits", MAX_ANGLE_BITS);
    }
    const size_t bits = (size_t)labs(whole_bits) + ANGLE_GUARD_BITS;
    /* Machin's formula, for a whole turn. */
    mpz_ptr turn = scratch_integer(cx);
    add_arc_tangent(cx, turn, 32, 5, bits);
    add_arc_tangent(cx, turn, -8, 239, bits);
    mpz_ptr angle = scratch_integer(cx);
    mpz_mul_2exp(angle, mpq_numref(number), bits);
    mpz_tdiv_q(angle, angle, mpq_denref(number));
    mpz_mod(angle, angle, turn);
    spend_steps(cx, bits * mpz_size(turn) / 4);
    const Parts parts = integer_parts(angle);
    return scalblnl(parts.fraction, parts.exponent - (long)bits);
}
