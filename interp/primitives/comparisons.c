/* The relations =, <, >, <= and >= on numbers, characters and strings. */
#include "interp/number/arithmetic.h"
#include "interp/object/heap.h"
#include "interp/primitives/tables.h"
#include "interp/text/unicode.h"

typedef Order Comparison(Context *cx, Value a, Value b);

static Order compare_chars(Context *cx, Value a, Value b) {
    (void)cx;
    return compare_integers(char_value(a), char_value(b));
}

static Order compare_folded_chars(Context *cx, Value a, Value b) {
    (void)cx;
    return compare_integers(char_fold(char_value(a)), char_fold(char_value(b)));
}

static Order compare_strings(Context *cx, Value a, Value b) {
    const String *x = as_string(a);
    const String *y = as_string(b);
    const size_t shorter = x->length < y->length ? x->length : y->length;
    access_object(cx, x->chars, shorter * sizeof(uint32_t), ACCESS_READ);
    access_object(cx, y->chars, shorter * sizeof(uint32_t), ACCESS_READ);
    size_t same = 0;
    while (same < shorter && x->chars[same] == y->chars[same]) {
        same++;
    }
    spend_steps(cx, same);
    if (same < shorter) {
        return compare_integers(x->chars[same], y->chars[same]);
    }
    return compare_integers((int64_t)x->length, (int64_t)y->length);
}

static Order compare_folded_strings(Context *cx, Value a, Value b) {
    const Value x = string_in_case(cx, a, CASE_FOLDED);
    const Value y = string_in_case(cx, b, CASE_FOLDED);
    return compare_strings(cx, x, y);
}

/* Whether each argument stands to the next in one of `orders`. */
static inline Value chain(Context *cx, Arguments args, Comparison *compare, unsigned orders) {
    for (size_t i = 1; i < args.count; i++) {
        if ((compare(cx, args.at[i - 1], args.at[i]) & orders) == 0) {
            return FALSE_VALUE;
        }
    }
    return TRUE_VALUE;
}

#define RELATION(function, compare, orders)                                                        \
    static Value function(Context *cx, Arguments args) {                                           \
        return chain(cx, args, compare, orders);                                                   \
    }

#define RELATIONS(kind)                                                                            \
    RELATION(kind##_equal, compare_##kind, ORDER_EQUAL)                                            \
    RELATION(kind##_less, compare_##kind, ORDER_LESS)                                              \
    RELATION(kind##_greater, compare_##kind, ORDER_GREATER)                                        \
    RELATION(kind##_at_most, compare_##kind, ORDER_LESS | ORDER_EQUAL)                             \
    RELATION(kind##_at_least, compare_##kind, ORDER_GREATER | ORDER_EQUAL)

RELATIONS(numbers)
RELATIONS(chars)
RELATIONS(folded_chars)
RELATIONS(strings)
RELATIONS(folded_strings)

const Primitive comparisons_primitives[] = {
    PRIMITIVE("=", "n*", numbers_equal),
    PRIMITIVE("<", "n*", numbers_less),
    PRIMITIVE(">", "n*", numbers_greater),
    PRIMITIVE("<=", "n*", numbers_at_most),
    PRIMITIVE(">=", "n*", numbers_at_least),
    PRIMITIVE("char=?", "c*", chars_equal),
    PRIMITIVE("char<?", "c*", chars_less),
    PRIMITIVE("char>?", "c*", chars_greater),
    PRIMITIVE("char<=?", "c*", chars_at_most),
    PRIMITIVE("char>=?", "c*", chars_at_least),
    PRIMITIVE("char-ci=?", "c*", folded_chars_equal),
    PRIMITIVE("char-ci<?", "c*", folded_chars_less),
    PRIMITIVE("char-ci>?", "c*", folded_chars_greater),
    PRIMITIVE("char-ci<=?", "c*", folded_chars_at_most),
    PRIMITIVE("char-ci>=?", "c*", folded_chars_at_least),
    PRIMITIVE("string=?", "s*", strings_equal),
    PRIMITIVE("string<?", "s*", strings_less),
    PRIMITIVE("string>?", "s*", strings_greater),
    PRIMITIVE("string<=?", "s*", strings_at_most),
    PRIMITIVE("string>=?", "s*", strings_at_least),
    PRIMITIVE("string-ci=?", "s*", folded_strings_equal),
    PRIMITIVE("string-ci<?", "s*", folded_strings_less),
    PRIMITIVE("string-ci>?", "s*", folded_strings_greater),
    PRIMITIVE("string-ci<=?", "s*", folded_strings_at_most),
    PRIMITIVE("string-ci>=?", "s*", folded_strings_at_least),
    END_OF_PRIMITIVES,
};
