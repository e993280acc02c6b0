/* The relations =, <, >, <= and >= on numbers, characters and strings. */
#include "interp/number/arithmetic.h"
#include "interp/object/access.h"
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

/* Whether the order of each argument and the next is in the variant, a set of Order bits. */
static inline Value chain(Context *cx, Arguments args, Comparison *compare) {
    for (size_t i = 1; i < args.count; i++) {
        if ((compare(cx, args.at[i - 1], args.at[i]) & args.variant) == 0) {
            return FALSE_VALUE;
        }
    }
    return TRUE_VALUE;
}

static Value relate_numbers(Context *cx, Arguments args) {
    return chain(cx, args, compare_numbers);
}

static Value relate_chars(Context *cx, Arguments args) {
    return chain(cx, args, compare_chars);
}

static Value relate_folded_chars(Context *cx, Arguments args) {
    return chain(cx, args, compare_folded_chars);
}

static Value relate_strings(Context *cx, Arguments args) {
    return chain(cx, args, compare_strings);
}

static Value relate_folded_strings(Context *cx, Arguments args) {
    return chain(cx, args, compare_folded_strings);
}

const Primitive comparisons_primitives[] = {
    VARIANT("=", "n*", relate_numbers, ORDER_EQUAL),
    VARIANT("<", "n*", relate_numbers, ORDER_LESS),
    VARIANT(">", "n*", relate_numbers, ORDER_GREATER),
    VARIANT("<=", "n*", relate_numbers, ORDER_LESS | ORDER_EQUAL),
    VARIANT(">=", "n*", relate_numbers, ORDER_GREATER | ORDER_EQUAL),
    VARIANT("char=?", "c*", relate_chars, ORDER_EQUAL),
    VARIANT("char<?", "c*", relate_chars, ORDER_LESS),
    VARIANT("char>?", "c*", relate_chars, ORDER_GREATER),
    VARIANT("char<=?", "c*", relate_chars, ORDER_LESS | ORDER_EQUAL),
    VARIANT("char>=?", "c*", relate_chars, ORDER_GREATER | ORDER_EQUAL),
    VARIANT("char-ci=?", "c*", relate_folded_chars, ORDER_EQUAL),
    VARIANT("char-ci<?", "c*", relate_folded_chars, ORDER_LESS),
    VARIANT("char-ci>?", "c*", relate_folded_chars, ORDER_GREATER),
    VARIANT("char-ci<=?", "c*", relate_folded_chars, ORDER_LESS | ORDER_EQUAL),
    VARIANT("char-ci>=?", "c*", relate_folded_chars, ORDER_GREATER | ORDER_EQUAL),
    VARIANT("string=?", "s*", relate_strings, ORDER_EQUAL),
    VARIANT("string<?", "s*", relate_strings, ORDER_LESS),
    VARIANT("string>?", "s*", relate_strings, ORDER_GREATER),
    VARIANT("string<=?", "s*", relate_strings, ORDER_LESS | ORDER_EQUAL),
    VARIANT("string>=?", "s*", relate_strings, ORDER_GREATER | ORDER_EQUAL),
    VARIANT("string-ci=?", "s*", relate_folded_strings, ORDER_EQUAL),
    VARIANT("string-ci<?", "s*", relate_folded_strings, ORDER_LESS),
    VARIANT("string-ci>?", "s*", relate_folded_strings, ORDER_GREATER),
    VARIANT("string-ci<=?", "s*", relate_folded_strings, ORDER_LESS | ORDER_EQUAL),
    VARIANT("string-ci>=?", "s*", relate_folded_strings, ORDER_GREATER | ORDER_EQUAL),
    END_OF_PRIMITIVES,
};
