/* Random numbers. Each process has a generator of its own, so the numbers that it draws do not
 * depend on how processes are scheduled. */
#include <float.h>
#include <math.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/number/splitmix.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/tables.h"

static Value random_flonum(Context *cx, double bound) {
    double result = 0;
    /* The product can round up to a subnormal bound. */
    do {
        const uint64_t bits = splitmix_next(cx->random_state) >> (64 - DBL_MANT_DIG);
        result = ldexp((double)bits, -DBL_MANT_DIG) * bound;
    } while (result >= bound);
    return make_flonum(cx, result);
}

/* These two draw as many bits as the bound has until they fall below it, so there is no bias. */
static Value random_fixnum(Context *cx, uint64_t bound) {
    uint64_t result = 0;
    do {
        result = splitmix_next(cx->random_state) >> __builtin_clzll(bound);
    } while (result >= bound);
    return make_index(result);
}

static Value random_bignum(Context *cx, mpz_srcptr bound) {
    const size_t count = mpz_size(bound);
    mpz_ptr result = scratch_integer(cx);
    do {
        mp_limb_t *limbs = mpz_limbs_write(result, (mp_size_t)count);
        for (size_t i = 0; i < count; i++) {
            limbs[i] = splitmix_next(cx->random_state);
        }
        mpz_limbs_finish(result, (mp_size_t)count);
        mpz_tdiv_r_2exp(result, result, mpz_sizeinbase(bound, 2));
        spend_steps(cx, count);
    } while (mpz_cmp(result, bound) >= 0);
    return integer_from_gmp(cx, result);
}

static Value random_below(Context *cx, Arguments args) {
    materialise_process(cx);
    if (args.count == 0) {
        return random_flonum(cx, 1);
    }
    const Value bound = args.at[0];
    const bool usable = is_flonum(bound) ? isfinite(flonum_value(bound)) : is_exact_integer(bound);
    if (!usable || compare_with_zero(bound) != ORDER_GREATER) {
        raise_wrong_type(cx, "a positive exact integer or a positive finite flonum", bound);
    }
    if (is_flonum(bound)) {
        return random_flonum(cx, flonum_value(bound));
    }
    if (is_fixnum(bound)) {
        return random_fixnum(cx, index_value(bound));
    }
    ExactView view;
    return random_bignum(cx, view_integer(&view, bound));
}

const Primitive random_primitives[] = {
    PRIMITIVE("random", "|a", random_below),
    END_OF_PRIMITIVES,
};
