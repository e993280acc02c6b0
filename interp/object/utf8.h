/* Converts between the host's UTF-8 and PaiLisp's strings, which are arrays of code points.
 * libunistring does the coding, and ASCII takes a shortcut around it. */
#pragma once

#include <unistr.h>

#include "interp/object/context.h"

enum {
    MAX_CODE_POINT = 0x10ffff,
    REPLACEMENT_CHARACTER = 0xfffd,
};

/* Whether the number is a character: a code point other than a surrogate. */
bool is_scalar_value(int64_t number);

/* Decodes the character at `*at`, which must be below `length`, and moves past it. A byte that
 * is not UTF-8 counts as one replacement character. */
static inline uint32_t utf8_next(const char *bytes, size_t length, size_t *at) {
    const uint8_t *start = (const uint8_t *)bytes + *at;
    ucs4_t character = *start;
    const int count = character < 0x80 ? 1 : u8_mbtoucr(&character, start, length - *at);
    *at += count > 0 ? (size_t)count : 1;
    return count > 0 ? character : REPLACEMENT_CHARACTER;
}

/* Whether the `length` > 0 bytes begin a character and end before it does. */
bool utf8_is_incomplete(const char *bytes, size_t length);

static inline bool utf8_is_continuation(char byte) {
    return ((uint8_t)byte & 0xc0) == 0x80;
}

void utf8_append(Buffer *buffer, uint32_t code_point);

/* Each byte that is not UTF-8 becomes the replacement character. */
Value string_from_utf8(Context *cx, const char *bytes, size_t length);
Value string_from_text(Context *cx, const char *text);

/* A string outside the heap, which is never freed. */
Value permanent_string(Context *cx, const char *text);

/* The results are in scratch memory, and end in a NUL. */
Buffer *utf8_encode(Context *cx, const uint32_t *chars, size_t count);
Buffer *string_to_utf8(Context *cx, Value string);
