/* Whole numbers as compact text, which script/data.js reads back.
 *
 * A number's sign is moved to its lowest bit. It is then written five bits to a letter of the
 * Base64 alphabet, the lowest bits first, with 32 added to every letter but the last. So small
 * numbers take one letter. This is the encoding of JavaScript's source maps. */
#pragma once

#include <stdint.h>

#include "support/buffer.h"

static inline void column_append(Buffer *column, int64_t number) {
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint64_t bits = number < 0 ? (0 - (uint64_t)number) << 1 | 1 : (uint64_t)number << 1;
    for (; bits >= 32; bits >>= 5) {
        buffer_append_byte(column, letters[32 | (bits & 31)]);
    }
    buffer_append_byte(column, letters[bits]);
}
