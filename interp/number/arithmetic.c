/* Each operation tries fixnums first, and otherwise uses GMP for exact numbers and doubles for
 * inexact ones. */
#include "interp/number/arithmetic.h"

#include <math.h>

#include "interp/number/exact.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"

static bool is_whole(mpq_srcptr number) {
    return mpz_cmp_ui(mpq_denref(number), 1) == 0;
}

static size_t count_limbs(mpq_srcptr number) {
    return mpz_size(mpq_numref(number)) + (is_whole(number) ? 0 : mpz_size(mpq_denref(number)));
}

/* Leaves `total` alone and returns false unless the result is a fixnum too. */
static bool combine_fixnums(Operation operation, Value *total, Value operand) {
    const int64_t a = fixnum_value(*total);
    const int64_t b = fixnum_value(operand);
    int64_t result = 0;
    switch (operation) {
    case OPERATION_ADD:
        result = a + b;
        break;
    case OPERATION_SUBTRACT:
        result = a - b;
        break;
    case OPERATION_MULTIPLY:
        if (__builtin_mul_overflow(a, b, &result)) {
            return false;
        }
        break;
    case OPERATION_DIVIDE:
        if (b == 0 || a % b != 0) {
            return false;
        }
        result = a / b;
        break;
    }
    if (!fits_fixnum(result)) {
        return false;
    }
    *total = make_fixnum(result);
    return true;
}

static void combine_exact(Context *cx, Operation operation, mpq_ptr total, mpq_srcptr operand) {
    static const struct {
        void (*on_integers)(mpz_ptr, mpz_srcptr, mpz_srcptr);
        void (*on_ratios)(mpq_ptr, mpq_srcptr, mpq_srcptr);
    } functions[] = {
        [OPERATION_ADD] = {mpz_add, mpq_add},
        [OPERATION_SUBTRACT] = {mpz_sub, mpq_sub},
        [OPERATION_MULTIPLY] = {mpz_mul, mpq_mul},
        [OPERATION_DIVIDE] = {NULL, mpq_div},
    };
    const size_t a = count_limbs(total);
    const size_t b = count_limbs(operand);
    const bool whole = operation != OPERATION_DIVIDE && is_whole(total) && is_whole(operand);
    if (whole) {
        functions[operation].on_integers(mpq_numref(total), mpq_numref(total), mpq_numref(operand));
    } else {
        functions[operation].on_ratios(total, total, operand);
    }
    check_exact_bits(cx, (double)count_limbs(total) * GMP_NUMB_BITS);
    spend_steps(cx, whole && operation != OPERATION_MULTIPLY ? a + b : a * b);
}

static double combine_doubles(Operation operation, double a, double b) {
    switch (operation) {
    case OPERATION_ADD:
        return a + b;
    case OPERATION_SUBTRACT:
        return a - b;
    case OPERATION_MULTIPLY:
        return a * b;
    default:
        return a / b;
    }
}

/* For an exact number that is beyond the doubles: works exactly, and rounds only the result. */
static double combine_mixed(Context *cx, Operation operation, double inexact, Value exact,
                            bool exact_first) {
    ExactView view;
    mpq_srcptr number = view_exact(&view, exact);
    const bool scales = operation == OPERATION_MULTIPLY || operation == OPERATION_DIVIDE;
    if (!isfinite(inexact) || (scales && inexact == 0)) {
        /* Beside these, only its sign matters. */
        const double sign = mpq_sgn(number);
        return exact_first ? combine_doubles(operation, sign, inexact)
                           : combine_doubles(operation, inexact, sign);
    }
    mpq_ptr total = scratch_ratio(cx);
    mpq_ptr operand = scratch_ratio(cx);
    mpq_set(exact_first ? total : operand, number);
    mpq_set_d(exact_first ? operand : total, inexact);
    combine_exact(cx, operation, total, operand);
    return quotient_to_double(mpq_numref(total), mpq_denref(total));
}

static void check_divisors(Context *cx, const Value *divisors, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (divisors[i] == make_fixnum(0)) {
            raise_error(cx, "division by zero");
        }
    }
}

/* The total only ever widens: from a fixnum, to any exact number, to a double. */
Value combine_numbers(Context *cx, Operation operation, Value first, const Value *rest,
                      size_t count) {
    if (operation == OPERATION_DIVIDE) {
        check_divisors(cx, rest, count);
    }
    Value total = first;
    size_t i = 0;
    while (i < count && is_fixnum(total) && is_fixnum(rest[i]) &&
           combine_fixnums(operation, &total, rest[i])) {
        i++;
    }
    if (i < count && !is_flonum(total) && !is_flonum(rest[i])) {
        ExactView view;
        mpq_ptr exact = scratch_ratio(cx);
        mpq_set(exact, view_exact(&view, total));
        for (; i < count && !is_flonum(rest[i]); i++) {
            combine_exact(cx, operation, exact, view_exact(&view, rest[i]));
        }
        total = exact_from_gmp(cx, exact);
    }
    if (i == count) {
        return total;
    }
    double inexact = number_to_double(total);
    if (is_beyond_doubles(total)) {
        inexact = combine_mixed(cx, operation, flonum_value(rest[i++]), total, true);
    }
    for (; i < count; i++) {
        inexact = is_beyond_doubles(rest[i])
                      ? combine_mixed(cx, operation, inexact, rest[i], false)
                      : combine_doubles(operation, inexact, number_to_double(rest[i]));
    }
    return make_flonum(cx, inexact);
}

Value negate_number(Context *cx, Value number) {
    if (is_flonum(number)) {
        return make_flonum(cx, -flonum_value(number));
    }
    return combine_numbers(cx, OPERATION_SUBTRACT, make_fixnum(0), &number, 1);
}

static Order compare_doubles(double a, double b) {
    return isunordered(a, b) ? ORDER_NONE : compare_integers(a > b, a < b);
}

static bool fits_double(Value number) {
    const int64_t largest = INT64_C(1) << 53;
    return is_flonum(number) || (is_fixnum(number) && fixnum_value(number) >= -largest &&
                                 fixnum_value(number) <= largest);
}

/* An infinity or a NaN as it is, and any finite number as zero. */
static double infinite_part(Value number) {
    return is_flonum(number) && !isfinite(flonum_value(number)) ? flonum_value(number) : 0;
}

static mpq_srcptr view_finite(Context *cx, ExactView *view, Value number) {
    if (!is_flonum(number)) {
        return view_exact(view, number);
    }
    mpq_ptr exact = scratch_ratio(cx);
    mpq_set_d(exact, flonum_value(number));
    return exact;
}

Order compare_numbers(Context *cx, Value a, Value b) {
    if (is_fixnum(a) && is_fixnum(b)) {
        return compare_integers(fixnum_value(a), fixnum_value(b));
    }
    if (fits_double(a) && fits_double(b)) {
        return compare_doubles(number_to_double(a), number_to_double(b));
    }
    const Order at_infinity = compare_doubles(infinite_part(a), infinite_part(b));
    if (at_infinity != ORDER_EQUAL) {
        return at_infinity;
    }
    ExactView views[2];
    mpq_srcptr x = view_finite(cx, &views[0], a);
    mpq_srcptr y = view_finite(cx, &views[1], b);
    spend_steps(cx, count_limbs(x) < count_limbs(y) ? count_limbs(x) : count_limbs(y));
    return compare_integers(mpq_cmp(x, y), 0);
}

Order compare_with_zero(Value number) {
    if (is_fixnum(number)) {
        return compare_integers(fixnum_value(number), 0);
    }
    if (is_flonum(number)) {
        return compare_doubles(flonum_value(number), 0);
    }
    ExactView view;
    mpq_srcptr exact = view_exact(&view, number);
    return compare_integers(mpq_sgn(exact), 0);
}

static bool is_boxed_exact(Value value) {
    return has_type(value, TYPE_BIGNUM) || has_type(value, TYPE_RATIO);
}

bool values_are_eqv(Value a, Value b) {
    if (is_flonum(a) && is_flonum(b)) {
        const double x = flonum_value(a);
        const double y = flonum_value(b);
        return isnan(x) ? isnan(y) : x == y && !signbit(x) == !signbit(y);
    }
    if (is_boxed_exact(a) && is_boxed_exact(b)) {
        ExactView views[2];
        return mpq_equal(view_exact(&views[0], a), view_exact(&views[1], b));
    }
    return a == b;
}

static Value round_ratio(Context *cx, Value ratio, Rounding rounding) {
    ExactView view;
    mpq_srcptr exact = view_exact(&view, ratio);
    mpz_ptr whole = scratch_integer(cx);
    mpz_ptr rest = scratch_integer(cx);
    mpz_fdiv_qr(whole, rest, mpq_numref(exact), mpq_denref(exact));
    spend_steps(cx, (mpz_size(whole) + 1) * mpz_size(mpq_denref(exact)));
    bool up = rounding == ROUND_UP || (rounding == ROUND_TOWARD_ZERO && mpq_sgn(exact) < 0);
    if (rounding == ROUND_TO_NEAREST) {
        mpz_mul_2exp(rest, rest, 1);
        const int past_half = mpz_cmp(rest, mpq_denref(exact));
        up = past_half > 0 || (past_half == 0 && mpz_odd_p(whole));
    }
    mpz_add_ui(whole, whole, up);
    return integer_from_gmp(cx, whole);
}

Value round_number(Context *cx, Value number, Rounding rounding) {
    static double (*const on_doubles[])(double) = {
        [ROUND_DOWN] = floor,
        [ROUND_UP] = ceil,
        [ROUND_TOWARD_ZERO] = trunc,
        [ROUND_TO_NEAREST] = rint,
    };
    if (is_flonum(number)) {
        return make_flonum(cx, on_doubles[rounding](flonum_value(number)));
    }
    return is_exact_integer(number) ? number : round_ratio(cx, number, rounding);
}

Value to_exact(Context *cx, Value number) {
    if (!is_flonum(number)) {
        return number;
    }
    if (!isfinite(flonum_value(number))) {
        raise_wrong_type(cx, "a finite number", number);
    }
    return exact_from_double(cx, flonum_value(number));
}

Value to_inexact(Context *cx, Value number) {
    return is_flonum(number) ? number : make_flonum(cx, number_to_double(number));
}
