/* Numbers to text. A flonum is printed with more and more digits until the text reads back as
 * the same double. */
#include "interp/number/numeral.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "interp/number/exact.h"
#include "interp/object/scratch.h"

enum {
    DECIMAL_TEXT_BYTES = 48,
    /* Flonums from 1e-6 up to, but not including, 1e21 are written without an exponent. */
    MIN_PLAIN_EXPONENT = -6,
    MAX_PLAIN_EXPONENT = 20,
};

/* The number digits * 10^exponent. */
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

/* The C library rounds correctly both ways. Its decimal point depends on the locale, so these two
 * skip it on the way out and write none on the way in. */
static Decimal round_to_decimal(double number, int precision) {
    char text[DECIMAL_TEXT_BYTES];
    snprintf(text, sizeof text, "%.*e", precision - 1, number);
    Decimal decimal = {0};
    const char *at = text;
    for (; *at != 'e'; at++) {
        if (*at >= '0' && *at <= '9') {
            decimal.digits = decimal.digits * 10 + (uint64_t)(*at - '0');
        }
    }
    decimal.exponent = (int)strtol(at + 1, NULL, 10) - (precision - 1);
    return decimal;
}

static double decimal_to_double(Decimal decimal) {
    char text[DECIMAL_TEXT_BYTES];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", decimal.digits, decimal.exponent);
    return strtod(text, NULL);
}

/* The result may end in zeros. If DBL_DIG digits or fewer identify a normal double, rounding it to
 * that many finds them. */
static Decimal shortest_decimal(double number) {
    for (int precision = isnormal(number) ? DBL_DIG : 1; precision < DBL_DECIMAL_DIG; precision++) {
        Decimal decimal = round_to_decimal(number, precision);
        /* At a power of two the gap to the next double is twice the gap to the one before, so the
         * next decimal up may read back when the nearest one does not. */
        if (decimal_to_double(decimal) < number) {
            decimal.digits++;
        }
        if (decimal_to_double(decimal) == number) {
            return decimal;
        }
    }
    return round_to_decimal(number, DBL_DECIMAL_DIG);
}

/* Puts the point after `point` digits, adding zeros so that there is a digit on both sides. */
static void append_with_point(Buffer *out, const char *digits, int point) {
    const int length = (int)strlen(digits);
    const int end = length > point ? length : point + 1;
    for (int i = point > 0 ? 0 : point - 1; i < end; i++) {
        if (i == point) {
            buffer_append_byte(out, '.');
        }
        buffer_append(out, i >= 0 && i < length ? &digits[i] : "0", 1);
    }
}

static void append_decimal(Buffer *out, double magnitude) {
    Decimal decimal = shortest_decimal(magnitude);
    while (decimal.digits % 10 == 0) {
        decimal.digits /= 10;
        decimal.exponent++;
    }
    char digits[DECIMAL_TEXT_BYTES];
    const int length = snprintf(digits, sizeof digits, "%" PRIu64, decimal.digits);
    const int exponent = decimal.exponent + length - 1;
    if (exponent >= MIN_PLAIN_EXPONENT && exponent <= MAX_PLAIN_EXPONENT) {
        append_with_point(out, digits, exponent + 1);
    } else {
        buffer_format(out, "%c%s%se%d", digits[0], length > 1 ? "." : "", digits + 1, exponent);
    }
}

/* The result is scratch memory. */
static const char *integer_digits(Context *cx, mpz_srcptr integer, uint32_t radix) {
    char *digits = scratch_allocate(cx, mpz_sizeinbase(integer, (int)radix) + 2);
    return mpz_get_str(digits, (int)radix, integer);
}

/* Only decimals can have an exponent, so this adds places until the text would read back. */
static void append_in_radix(Context *cx, Buffer *out, double magnitude, uint32_t radix) {
    mpq_ptr exact = scratch_ratio(cx);
    mpz_ptr scaled = scratch_integer(cx);
    mpz_ptr unit = scratch_integer(cx);
    mpq_set_d(exact, magnitude);
    int places = -1;
    do {
        places++;
        mpz_ui_pow_ui(unit, radix, (unsigned long)places);
        mpz_tdiv_q_2exp(scaled, mpq_denref(exact), 1);
        mpz_addmul(scaled, mpq_numref(exact), unit);
        mpz_tdiv_q(scaled, scaled, mpq_denref(exact));
    } while (quotient_to_double(scaled, unit) != magnitude);
    const char *digits = integer_digits(cx, scaled, radix);
    append_with_point(out, digits, (int)strlen(digits) - places);
}

static void append_flonum(Context *cx, Buffer *out, double number, uint32_t radix) {
    if (isnan(number)) {
        buffer_append_text(out, "+nan.0");
        return;
    }
    if (isinf(number)) {
        buffer_append_text(out, number < 0 ? "-inf.0" : "+inf.0");
        return;
    }
    if (signbit(number)) {
        buffer_append_byte(out, '-');
    }
    if (number == 0) {
        buffer_append_text(out, "0.0");
    } else if (radix == 10) {
        append_decimal(out, fabs(number));
    } else {
        append_in_radix(cx, out, fabs(number), radix);
    }
}

const char *format_fixnum(char room[static FIXNUM_TEXT_BYTES], int64_t number) {
    char *start = room + FIXNUM_TEXT_BYTES;
    uint64_t rest = (uint64_t)(number < 0 ? -number : number);
    *--start = '\0';
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (number < 0) {
        *--start = '-';
    }
    return start;
}

static void append_integer(Context *cx, Buffer *out, Value integer, uint32_t radix) {
    if (is_fixnum(integer) && radix == 10) {
        char text[FIXNUM_TEXT_BYTES];
        buffer_append_text(out, format_fixnum(text, fixnum_value(integer)));
        return;
    }
    ExactView view;
    buffer_append_text(out, integer_digits(cx, view_integer(&view, integer), radix));
}

void format_number(Context *cx, Buffer *out, Value number, uint32_t radix) {
    const Scratch *mark = cx->scratch;
    if (is_flonum(number)) {
        append_flonum(cx, out, flonum_value(number), radix);
    } else {
        append_integer(cx, out, exact_numerator(number), radix);
        if (!is_exact_integer(number)) {
            buffer_append_byte(out, '/');
            append_integer(cx, out, exact_denominator(number), radix);
        }
    }
    scratch_release(cx, mark);
}
