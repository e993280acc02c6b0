/* Numbers to and from text, whatever the host's locale. */
#pragma once

#include "interp/object/context.h"

/* Returns #f when the text is not a number. Prefixes such as #x and #e override `radix`. */
Value parse_number(Context *cx, const char *text, size_t length, uint32_t radix);

/* Whether a Scheme with complex numbers would read the text as one, as 1+2i, -i and 1@2. */
bool is_complex_numeral(Context *cx, const char *text, size_t length);

/* Flonums get the shortest text that reads back exactly. */
void format_number(Context *cx, Buffer *out, Value number, uint32_t radix);

enum {
    FIXNUM_TEXT_BYTES = sizeof "-1152921504606846976"
};

/* The same for a fixnum's value in decimal. The text that it returns lies in `room`. */
const char *format_fixnum(char room[static FIXNUM_TEXT_BYTES], int64_t number);
