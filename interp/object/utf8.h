/* Between the host's UTF-8 and PaiLisp's strings of code points. */
#pragma once

#include "interp/object/context.h"

enum {
    MAX_CODE_POINT = 0x10ffff,
    REPLACEMENT_CHARACTER = 0xfffd,
};

bool is_scalar_value(int64_t number);

/* Returns how many of the `length` > 0 bytes the next character takes, or 0 if they are not UTF-8.
 */
size_t utf8_decode(const char *bytes, size_t length, uint32_t *code_point);
void utf8_append(Buffer *buffer, uint32_t code_point);

/* Each byte that is not UTF-8 becomes the replacement character. */
Value string_from_utf8(Context *cx, const char *bytes, size_t length);
Value string_from_text(Context *cx, const char *text);

/* A string outside the heap, which is never freed. */
Value lasting_string(Context *cx, const char *text);

/* The result is scratch memory. */
Buffer *string_to_utf8(Context *cx, Value string);
