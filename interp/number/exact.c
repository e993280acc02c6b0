/* GMP's own conversion to a double truncates, so quotient_to_double does the rounding here. */
#include "interp/number/exact.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

_Static_assert(GMP_NUMB_BITS == 64 && sizeof(long) == sizeof(int64_t),
               "a fixnum must fit in one limb and in a long");

static const Ratio *as_ratio(Value value) {
    return as_object(value);
}

Value exact_numerator(Value exact) {
    return has_type(exact, TYPE_RATIO) ? as_ratio(exact)->numerator : exact;
}

Value exact_denominator(Value exact) {
    return has_type(exact, TYPE_RATIO) ? as_ratio(exact)->denominator : make_fixnum(1);
}

static mpz_srcptr make_view(mpz_ptr view, mp_limb_t *small_limb, Value integer) {
    if (is_fixnum(integer)) {
        const int64_t number = fixnum_value(integer);
        *small_limb = (mp_limb_t)(number < 0 ? -number : number);
        return mpz_roinit_n(view, small_limb, number < 0 ? -1 : 1);
    }
    const Bignum *bignum = as_object(integer);
    return mpz_roinit_n(view, bignum->limbs, bignum->size);
}

mpz_srcptr view_integer(ExactView *view, Value integer) {
    return make_view(mpq_numref(view->number), &view->small_limbs[0], integer);
}

mpq_srcptr view_exact(ExactView *view, Value exact) {
    view_integer(view, exact_numerator(exact));
    make_view(mpq_denref(view->number), &view->small_limbs[1], exact_denominator(exact));
    return view->number;
}

static void clear_integer(void *number) {
    mpz_clear(number);
}

mpz_ptr scratch_integer(Context *cx) {
    mpz_ptr number = scratch_guarded(cx, sizeof(mpz_t), clear_integer);
    mpz_init(number);
    return number;
}

static void clear_ratio(void *number) {
    mpq_clear(number);
}

mpq_ptr scratch_ratio(Context *cx) {
    mpq_ptr number = scratch_guarded(cx, sizeof(mpq_t), clear_ratio);
    mpq_init(number);
    return number;
}

void check_exact_bits(Context *cx, double bits) {
    if (bits > MAX_EXACT_BITS) {
        stop_at_limit(cx, "an exact number is too big: the limit is %d bits", MAX_EXACT_BITS);
    }
}

static Value make_bignum(Context *cx, const mp_limb_t *limbs, size_t count, bool negative) {
    check_exact_bits(cx, (double)count * GMP_NUMB_BITS);
    const size_t bytes = sizeof(Bignum) + count * sizeof(mp_limb_t);
    Bignum *bignum = allocate_object(cx, TYPE_BIGNUM, bytes, bytes);
    bignum->size = negative ? -(mp_size_t)count : (mp_size_t)count;
    memcpy(bignum->limbs, limbs, count * sizeof(mp_limb_t));
    return object_value(bignum);
}

Value make_integer(Context *cx, int64_t number) {
    if (fits_fixnum(number)) {
        return make_fixnum(number);
    }
    const mp_limb_t limb = number < 0 ? -(mp_limb_t)number : (mp_limb_t)number;
    return make_bignum(cx, &limb, 1, number < 0);
}

Value integer_from_gmp(Context *cx, mpz_srcptr number) {
    if (mpz_fits_slong_p(number)) {
        return make_integer(cx, mpz_get_si(number));
    }
    return make_bignum(cx, mpz_limbs_read(number), mpz_size(number), mpz_sgn(number) < 0);
}

Value exact_from_gmp(Context *cx, mpq_srcptr number) {
    const Value numerator = integer_from_gmp(cx, mpq_numref(number));
    const Value denominator = integer_from_gmp(cx, mpq_denref(number));
    if (denominator == make_fixnum(1)) {
        return numerator;
    }
    Ratio *ratio = NEW_OBJECT(cx, TYPE_RATIO, Ratio, numerator);
    ratio->numerator = numerator;
    ratio->denominator = denominator;
    return object_value(ratio);
}

Value exact_from_double(Context *cx, double number) {
    if (fabs(number) < 0x1p62 && number == (double)(int64_t)number) {
        return make_integer(cx, (int64_t)number);
    }
    mpq_ptr exact = scratch_ratio(cx);
    mpq_set_d(exact, number);
    return exact_from_gmp(cx, exact);
}

/* The magnitude of the quotient in units of 2^scale, rounded to odd: its last bit is set if any
 * bits were dropped, so rounding it again to two bits fewer rounds as the true quotient would. */
static uint64_t scaled_quotient(mpz_srcptr numerator, mpz_srcptr denominator, long scale) {
    mpz_t top;
    mpz_t bottom;
    mpz_inits(top, bottom, NULL);
    mpz_mul_2exp(top, numerator, (mp_bitcnt_t)(scale < 0 ? -scale : 0));
    mpz_mul_2exp(bottom, denominator, (mp_bitcnt_t)(scale > 0 ? scale : 0));
    mpz_tdiv_qr(top, bottom, top, bottom);
    const uint64_t quotient = mpz_get_ui(top) | (mpz_sgn(bottom) != 0);
    mpz_clears(top, bottom, NULL);
    return quotient;
}

double quotient_to_double(mpz_srcptr numerator, mpz_srcptr denominator) {
    const long guard_bits = 2;
    const long min_scale = DBL_MIN_EXP - DBL_MANT_DIG - guard_bits;
    const long bits = (long)mpz_sizeinbase(numerator, 2) - (long)mpz_sizeinbase(denominator, 2);
    long scale = bits - DBL_MANT_DIG - guard_bits;
    if (scale < min_scale) {
        scale = min_scale;
    }
    uint64_t quotient = scaled_quotient(numerator, denominator, scale);
    if (quotient >> (DBL_MANT_DIG + guard_bits) != 0) {
        quotient = quotient >> 1 | (quotient & 1);
        scale++;
    }
    /* Adding just under a half, or a whole half to an odd number, rounds ties to even. */
    const uint64_t mantissa = (quotient + 1 + (quotient >> guard_bits & 1)) >> guard_bits;
    const double magnitude = scalbln((double)mantissa, scale + guard_bits);
    return mpz_sgn(numerator) < 0 ? -magnitude : magnitude;
}

double number_to_double(Value number) {
    if (is_flonum(number)) {
        return flonum_value(number);
    }
    if (is_fixnum(number)) {
        return (double)fixnum_value(number);
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    return quotient_to_double(mpq_numref(exact), mpq_denref(exact));
}

bool is_beyond_doubles(Value number) {
    if (is_flonum(number) || is_fixnum(number)) {
        return false;
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    const long bits =
        (long)mpz_sizeinbase(mpq_numref(exact), 2) - (long)mpz_sizeinbase(mpq_denref(exact), 2);
    return labs(bits) >= -DBL_MIN_EXP && !isnormal(number_to_double(number));
}
