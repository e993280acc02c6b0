/* Exact where the result can be, and otherwise in doubles unless extended.h is needed. */
#include "interp/number/powers.h"

#include <float.h>
#include <math.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/number/extended.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"

void raise_complex_result(Context *cx, Value argument) {
    raise_about(cx, argument, "there are no complex numbers, so there is no result for");
}

static void check_not_negative(Context *cx, Value number) {
    if (compare_with_zero(number) == ORDER_LESS) {
        raise_complex_result(cx, number);
    }
}

/* The base-2 logarithm of the magnitude of a non-zero integer. */
static double binary_logarithm(mpz_srcptr integer) {
    long exponent = 0;
    const double fraction = mpz_get_d_2exp(&exponent, integer);
    return (double)exponent + log2(fabs(fraction));
}

double number_logarithm(Context *cx, Value number) {
    check_not_negative(cx, number);
    if (needs_extended_logarithm(number)) {
        return (double)extended_logarithm(cx, number);
    }
    return log(number_to_double(number));
}

double number_logarithm_in_base(Context *cx, Value number, Value base) {
    check_not_negative(cx, number);
    check_not_negative(cx, base);
    if (needs_extended_logarithm(number) || needs_extended_logarithm(base)) {
        return (double)(extended_logarithm(cx, number) / extended_logarithm(cx, base));
    }
    const double x = number_to_double(number);
    const double b = number_to_double(base);
    /* Dividing would make (log 1000 10) fall just short of 3. */
    if (isnormal(x) && (b == 2 || b == 10)) {
        return b == 2 ? log2(x) : log10(x);
    }
    return log(x) / log(b);
}

/* Raises `base` to the magnitude of `exponent`. */
static void integer_power(Context *cx, mpz_ptr result, mpz_srcptr base, mpz_srcptr exponent) {
    if (mpz_cmpabs_ui(base, 1) <= 0) {
        /* For 0, 1 and -1 only the exponent's parity matters, however big it is. */
        mpz_pow_ui(result, base, mpz_sgn(exponent) == 0 ? 0 : 2 + (mpz_get_ui(exponent) & 1));
        return;
    }
    const double times = mpz_fits_slong_p(exponent) ? fabs(mpz_get_d(exponent)) : HUGE_VAL;
    check_exact_bits(cx, binary_logarithm(base) * times);
    mpz_pow_ui(result, base, mpz_get_ui(exponent));
    /* The squarings together take a third of the limb products that squaring the result would. */
    spend_steps(cx, mpz_size(result) * mpz_size(result) / 3 + mpz_sizeinbase(exponent, 2));
}

static Value exact_power(Context *cx, Value base, Value exponent) {
    ExactView views[2];
    mpq_srcptr number = view_exact(&views[0], base);
    mpz_srcptr times = view_integer(&views[1], exponent);
    if (mpq_sgn(number) == 0 && mpz_sgn(times) < 0) {
        raise_error(cx, "division by zero");
    }
    mpq_ptr result = scratch_ratio(cx);
    integer_power(cx, mpq_numref(result), mpq_numref(number), times);
    integer_power(cx, mpq_denref(result), mpq_denref(number), times);
    if (mpz_sgn(times) < 0) {
        mpq_inv(result, result);
    }
    return exact_from_gmp(cx, result);
}

/* An exact integer is tested exactly, because every large double is even. */
static bool is_odd_integer(Value number) {
    if (!is_exact_integer(number)) {
        return fabs(fmod(number_to_double(number), 2)) == 1;
    }
    ExactView view;
    return mpz_tstbit(view_integer(&view, number), 0);
}

/* The magnitude of a power. */
static double extended_power(Context *cx, Value base, Value exponent) {
    const long double logarithm = extended_logarithm(cx, base);
    /* powl is the more accurate, where a long double represents the base well. */
    if (fabsl(logarithm) > 1 && fabsl(logarithm) < LDBL_MAX_10_EXP * 2) {
        return (double)powl(fabsl(extended_value(base)), extended_value(exponent));
    }
    return (double)expl(logarithm * extended_value(exponent));
}

Value number_power(Context *cx, Value base, Value exponent) {
    if (!is_flonum(base) && is_exact_integer(exponent)) {
        return exact_power(cx, base, exponent);
    }
    const double x = number_to_double(base);
    const double y = number_to_double(exponent);
    if (has_type(exponent, TYPE_RATIO) || y > floor(y)) {
        check_not_negative(cx, base);
    }
    const double magnitude = needs_extended_logarithm(base) || is_beyond_doubles(exponent)
                                 ? extended_power(cx, base, exponent)
                                 : pow(fabs(x), y);
    return make_flonum(cx, is_odd_integer(exponent) ? copysign(magnitude, x) : magnitude);
}

/* The root is irrational, so it lies strictly between two neighbouring integers once scaled up.
 * With enough bits, the point halfway between those rounds to the same double. */
static double irrational_root(Context *cx, mpq_srcptr number) {
    const mp_bitcnt_t extra_bits = DBL_MANT_DIG + 2;
    const mp_bitcnt_t scale = extra_bits + mpz_sizeinbase(mpq_denref(number), 2) / 2 + 1;
    mpz_ptr root = scratch_integer(cx);
    mpz_mul_2exp(root, mpq_numref(number), 2 * scale);
    mpz_tdiv_q(root, root, mpq_denref(number));
    mpz_sqrt(root, root);
    mpz_mul_2exp(root, root, 1);
    mpz_setbit(root, 0);
    mpz_ptr unit = scratch_integer(cx);
    mpz_setbit(unit, scale + 1);
    return quotient_to_double(root, unit);
}

static Value exact_square_root(Context *cx, Value exact) {
    ExactView view;
    mpq_srcptr number = view_exact(&view, exact);
    const size_t limbs = mpz_size(mpq_numref(number)) + mpz_size(mpq_denref(number));
    spend_steps(cx, limbs * limbs / 4);
    if (!mpz_perfect_square_p(mpq_numref(number)) || !mpz_perfect_square_p(mpq_denref(number))) {
        return make_flonum(cx, irrational_root(cx, number));
    }
    mpq_ptr root = scratch_ratio(cx);
    mpz_sqrt(mpq_numref(root), mpq_numref(number));
    mpz_sqrt(mpq_denref(root), mpq_denref(number));
    return exact_from_gmp(cx, root);
}

Value number_square_root(Context *cx, Value number) {
    check_not_negative(cx, number);
    if (is_flonum(number)) {
        return make_flonum(cx, sqrt(flonum_value(number)));
    }
    if (!is_fixnum(number) || fixnum_value(number) >> DBL_MANT_DIG != 0) {
        return exact_square_root(cx, number);
    }
    const double root = sqrt((double)fixnum_value(number));
    const int64_t whole = (int64_t)root;
    return whole * whole == fixnum_value(number) ? make_fixnum(whole) : make_flonum(cx, root);
}
