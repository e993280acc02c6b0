/* Characters, and the operations that only strings and symbols have: case, UTF-8 and names.
 * vectors.c has the rest of the string operations. */
#include <string.h>
#include <unicase.h>
#include <unictype.h>

#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/object/utf8.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"
#include "interp/text/unicode.h"

static Value char_to_integer(Context *cx, Arguments args) {
    (void)cx;
    return make_fixnum(char_value(args.at[0]));
}

static Value integer_to_char(Context *cx, Arguments args) {
    if (!is_fixnum(args.at[0]) || !is_scalar_value(fixnum_value(args.at[0]))) {
        raise_wrong_type(cx, "a code from 0 to #xD7FF or from #xE000 to #x10FFFF", args.at[0]);
    }
    return make_char((uint32_t)fixnum_value(args.at[0]));
}

static Value digit_value(Context *cx, Arguments args) {
    (void)cx;
    const int digit = uc_decimal_value(char_value(args.at[0]));
    return digit < 0 ? FALSE_VALUE : make_fixnum(digit);
}

static Value change_char_case(Context *cx, Arguments args) {
    (void)cx;
    static uint32_t (*const mappings[])(uint32_t) = {
        [CASE_UPPER] = uc_toupper, [CASE_LOWER] = uc_tolower, [CASE_FOLDED] = char_fold};
    return make_char(mappings[args.variant](char_value(args.at[0])));
}

static Value change_string_case(Context *cx, Arguments args) {
    return string_in_case(cx, args.at[0], (LetterCase)args.variant);
}

/* The part of the first argument between the optional start and end. Charges for reading it. */
static Sequence read_part(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 1);
    access_sequence(cx, part, ACCESS_READ);
    spend_steps(cx, part.length);
    return part;
}

static const Buffer *encode_part(Context *cx, Arguments args) {
    const Sequence part = read_part(cx, args);
    return utf8_encode(cx, part.items, part.length);
}

static Value string_to_bytes(Context *cx, Arguments args) {
    const Buffer *text = encode_part(cx, args);
    const Value result = make_bytevector(cx, text->length);
    memcpy(as_bytevector(result)->bytes, buffer_text(text), text->length);
    return result;
}

static Value bytes_to_string(Context *cx, Arguments args) {
    const Sequence part = read_part(cx, args);
    /* Decoding looks at each byte more than once, so it gets a copy that nobody can change. */
    Buffer *text = scratch_buffer(cx);
    buffer_append(text, part.items, part.length);
    return string_from_utf8(cx, buffer_text(text), text->length);
}

static Value string_to_symbol(Context *cx, Arguments args) {
    const Buffer *name = encode_part(cx, args);
    return intern_bytes(cx, buffer_text(name), name->length);
}

static Value string_to_uninterned_symbol(Context *cx, Arguments args) {
    const Buffer *name = encode_part(cx, args);
    return make_uninterned_symbol(cx, buffer_text(name), name->length);
}

static Value symbol_to_string(Context *cx, Arguments args) {
    const Symbol *symbol = as_symbol(args.at[0]);
    spend_steps(cx, symbol->length);
    return string_from_utf8(cx, symbol->name, symbol->length);
}

PREDICATE(test_char, is_char(value))
PREDICATE(test_alphabetic, uc_is_property_alphabetic(char_value(value)))
PREDICATE(test_numeric, uc_decimal_value(char_value(value)) >= 0)
PREDICATE(test_whitespace, uc_is_property_white_space(char_value(value)))
PREDICATE(test_upper_case, uc_is_property_uppercase(char_value(value)))
PREDICATE(test_lower_case, uc_is_property_lowercase(char_value(value)))

const Primitive characters_primitives[] = {
    PRIMITIVE("char?", "a", test_char),
    PRIMITIVE("char-alphabetic?", "c", test_alphabetic),
    PRIMITIVE("char-numeric?", "c", test_numeric),
    PRIMITIVE("char-whitespace?", "c", test_whitespace),
    PRIMITIVE("char-upper-case?", "c", test_upper_case),
    PRIMITIVE("char-lower-case?", "c", test_lower_case),
    PRIMITIVE("char->integer", "c", char_to_integer),
    PRIMITIVE("integer->char", "a", integer_to_char),
    PRIMITIVE("digit-value", "c", digit_value),
    VARIANT("char-upcase", "c", change_char_case, CASE_UPPER),
    VARIANT("char-downcase", "c", change_char_case, CASE_LOWER),
    VARIANT("char-foldcase", "c", change_char_case, CASE_FOLDED),
    VARIANT("string-upcase", "s", change_string_case, CASE_UPPER),
    VARIANT("string-downcase", "s", change_string_case, CASE_LOWER),
    VARIANT("string-foldcase", "s", change_string_case, CASE_FOLDED),
    PRIMITIVE("string->utf8", "s|aa", string_to_bytes),
    PRIMITIVE("utf8->string", "b|aa", bytes_to_string),
    VARIANT("symbol?", "a", test_type, TYPE_SYMBOL),
    PRIMITIVE("string->symbol", "s", string_to_symbol),
    PRIMITIVE("string->uninterned-symbol", "s", string_to_uninterned_symbol),
    PRIMITIVE("symbol->string", "y", symbol_to_string),
    END_OF_PRIMITIVES,
};
