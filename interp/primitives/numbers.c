/* Arithmetic, rounding, exactness and numerals, for numbers of every kind. */
#include <math.h>
#include <string.h>

#include "interp/number/arithmetic.h"
#include "interp/number/exact.h"
#include "interp/number/numeral.h"
#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/utf8.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"

static Value fold(Context *cx, Operation operation, Arguments args) {
    return combine_numbers(cx, operation, args.at[0], args.at + 1, args.count - 1);
}

static Value add(Context *cx, Arguments args) {
    return args.count == 0 ? make_fixnum(0) : fold(cx, OPERATION_ADD, args);
}

static Value multiply(Context *cx, Arguments args) {
    return args.count == 0 ? make_fixnum(1) : fold(cx, OPERATION_MULTIPLY, args);
}

static Value subtract(Context *cx, Arguments args) {
    return args.count == 1 ? negate_number(cx, args.at[0]) : fold(cx, OPERATION_SUBTRACT, args);
}

static Value divide(Context *cx, Arguments args) {
    if (args.count == 1) {
        return combine_numbers(cx, OPERATION_DIVIDE, make_fixnum(1), args.at, 1);
    }
    return fold(cx, OPERATION_DIVIDE, args);
}

static Value step_by_one(Context *cx, Arguments args) {
    const Value one = make_fixnum(1);
    return combine_numbers(cx, (Operation)args.variant, args.at[0], &one, 1);
}

static Value square(Context *cx, Arguments args) {
    return combine_numbers(cx, OPERATION_MULTIPLY, args.at[0], args.at, 1);
}

static Value absolute(Context *cx, Arguments args) {
    const Value number = args.at[0];
    if (is_flonum(number)) {
        return make_flonum(cx, fabs(flonum_value(number)));
    }
    return compare_with_zero(number) == ORDER_LESS ? negate_number(cx, number) : number;
}

static bool is_nan(Value number) {
    return is_flonum(number) && isnan(flonum_value(number));
}

/* `min` and `max`. The variant is the Order in which a better candidate stands to the best. */
static Value extreme(Context *cx, Arguments args) {
    Value best = args.at[0];
    bool inexact = false;
    for (size_t i = 1; i < args.count; i++) {
        inexact = inexact || is_flonum(best) || is_flonum(args.at[i]);
        if (is_nan(args.at[i]) || compare_numbers(cx, args.at[i], best) == args.variant) {
            best = args.at[i];
        }
    }
    return inexact ? to_inexact(cx, best) : best;
}

static Value round_by(Context *cx, Arguments args) {
    return round_number(cx, args.at[0], (Rounding)args.variant);
}

static Value exact(Context *cx, Arguments args) {
    return to_exact(cx, args.at[0]);
}

static Value inexact(Context *cx, Arguments args) {
    return to_inexact(cx, args.at[0]);
}

static Value part_of_fraction(Context *cx, Value number, Value (*select)(Value)) {
    const Value part = select(to_exact(cx, number));
    return is_flonum(number) ? to_inexact(cx, part) : part;
}

static Value numerator(Context *cx, Arguments args) {
    return part_of_fraction(cx, args.at[0], exact_numerator);
}

static Value denominator(Context *cx, Arguments args) {
    return part_of_fraction(cx, args.at[0], exact_denominator);
}

static uint32_t optional_radix(Context *cx, Arguments args) {
    const Value radix = args.count > 1 ? args.at[1] : make_fixnum(10);
    if (!is_fixnum(radix) || fixnum_value(radix) < 2 || fixnum_value(radix) > 36) {
        raise_wrong_type(cx, "a radix from 2 to 36", radix);
    }
    return (uint32_t)fixnum_value(radix);
}

static Value spell(Context *cx, const char *text) {
    const size_t length = strlen(text);
    spend_steps(cx, length);
    return string_from_utf8(cx, text, length);
}

static Value number_to_string(Context *cx, Arguments args) {
    const uint32_t radix = optional_radix(cx, args);
    if (is_fixnum(args.at[0]) && radix == 10) {
        char room[FIXNUM_TEXT_BYTES];
        return spell(cx, format_fixnum(room, fixnum_value(args.at[0])));
    }
    Buffer *text = scratch_buffer(cx);
    format_number(cx, text, args.at[0], radix);
    return spell(cx, buffer_text(text));
}

static Value string_to_number(Context *cx, Arguments args) {
    const uint32_t radix = optional_radix(cx, args);
    const String *string = as_string(args.at[0]);
    access_object(cx, string->chars, string->length * sizeof(uint32_t), ACCESS_READ);
    spend_steps(cx, string->length);
    const Buffer *text = string_to_utf8(cx, args.at[0]);
    return parse_number(cx, buffer_text(text), text->length, radix);
}

static bool is_finite(Value number) {
    return !is_flonum(number) || isfinite(flonum_value(number));
}

PREDICATE(test_number, is_number(value))
PREDICATE(test_rational, is_number(value) && is_finite(value))
PREDICATE(test_exact, !is_flonum(value))
PREDICATE(test_inexact, is_flonum(value))
PREDICATE(test_nan, is_nan(value))
PREDICATE(test_infinite, is_flonum(value) && isinf(flonum_value(value)))
PREDICATE(test_finite, is_finite(value))
PREDICATE(test_zero, compare_with_zero(value) == ORDER_EQUAL)
PREDICATE(test_positive, compare_with_zero(value) == ORDER_GREATER)
PREDICATE(test_negative, compare_with_zero(value) == ORDER_LESS)

const Primitive numbers_primitives[] = {
    PRIMITIVE("+", "|n*", add),
    PRIMITIVE("*", "|n*", multiply),
    PRIMITIVE("-", "n*", subtract),
    PRIMITIVE("/", "n*", divide),
    VARIANT("1+", "n", step_by_one, OPERATION_ADD),
    VARIANT("1-", "n", step_by_one, OPERATION_SUBTRACT),
    VARIANT("-1+", "n", step_by_one, OPERATION_SUBTRACT),
    PRIMITIVE("square", "n", square),
    PRIMITIVE("abs", "n", absolute),
    PRIMITIVE("magnitude", "n", absolute),
    VARIANT("min", "n*", extreme, ORDER_LESS),
    VARIANT("max", "n*", extreme, ORDER_GREATER),
    VARIANT("floor", "n", round_by, ROUND_DOWN),
    VARIANT("ceiling", "n", round_by, ROUND_UP),
    VARIANT("truncate", "n", round_by, ROUND_TOWARD_ZERO),
    VARIANT("round", "n", round_by, ROUND_TO_NEAREST),
    PRIMITIVE("exact", "n", exact),
    PRIMITIVE("inexact->exact", "n", exact),
    PRIMITIVE("inexact", "n", inexact),
    PRIMITIVE("exact->inexact", "n", inexact),
    PRIMITIVE("numerator", "n", numerator),
    PRIMITIVE("denominator", "n", denominator),
    PRIMITIVE("number->string", "n|a", number_to_string),
    PRIMITIVE("string->number", "s|a", string_to_number),
    PRIMITIVE("number?", "a", test_number),
    PRIMITIVE("complex?", "a", test_number),
    PRIMITIVE("real?", "a", test_number),
    PRIMITIVE("rational?", "a", test_rational),
    PRIMITIVE("exact?", "n", test_exact),
    PRIMITIVE("inexact?", "n", test_inexact),
    PRIMITIVE("nan?", "n", test_nan),
    PRIMITIVE("infinite?", "n", test_infinite),
    PRIMITIVE("finite?", "n", test_finite),
    PRIMITIVE("zero?", "n", test_zero),
    PRIMITIVE("positive?", "n", test_positive),
    PRIMITIVE("negative?", "n", test_negative),
    END_OF_PRIMITIVES,
};
