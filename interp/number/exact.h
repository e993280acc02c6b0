/* The heap layout of exact numbers, and conversions to and from GMP numbers and doubles.
 *
 * Each exact number has one form: a fixnum if it fits, else a bignum if it is an integer, else a
 * ratio in lowest terms with a positive denominator. GMP reads them in place, through views, and
 * writes only to scratch memory. */
#pragma once

#include <gmp.h>

#include "interp/object/context.h"

enum {
    MAX_EXACT_BITS = 1 << 26,
};

typedef struct {
    Header header;
    mp_size_t size; /* How many limbs, negated for a negative number. */
    mp_limb_t limbs[];
} Bignum;

typedef struct {
    Header header;
    Value numerator;
    Value denominator;
} Ratio;

static inline bool is_exact_integer(Value value) {
    return is_fixnum(value) || has_type(value, TYPE_BIGNUM);
}

Value exact_numerator(Value exact);
Value exact_denominator(Value exact);

/* Lets GMP read an exact number without copying it. The pointer is valid while the ExactView is,
 * and only within one primitive. */
typedef struct {
    mpq_t number;
    mp_limb_t small_limbs[2];
} ExactView;

mpq_srcptr view_exact(ExactView *view, Value exact);
mpz_srcptr view_integer(ExactView *view, Value integer);

/* Both start as zero. */
mpz_ptr scratch_integer(Context *cx);
mpq_ptr scratch_ratio(Context *cx);

/* Ends the run if a number of this size is too big. GMP aborts when memory runs out, so call it
 * before any operation whose result can be much bigger than its operands. */
void check_exact_bits(Context *cx, double bits);

Value make_integer(Context *cx, int64_t number);
Value integer_from_gmp(Context *cx, mpz_srcptr number);

/* `number` is in lowest terms. */
Value exact_from_gmp(Context *cx, mpq_srcptr number);

/* `number` is finite. */
Value exact_from_double(Context *cx, double number);

/* The nearest double, with ties to even. `denominator` is positive. */
double quotient_to_double(mpz_srcptr numerator, mpz_srcptr denominator);

/* The same for a number of any kind. */
double number_to_double(Value number);

/* Whether the number is exact, and overflows or underflows as a double. */
bool is_beyond_doubles(Value number);
