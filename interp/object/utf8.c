/* A string is decoded in two passes: one counts its characters, and one fills it in. */
#include "interp/object/utf8.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

bool is_scalar_value(int64_t number) {
    return number >= 0 && number <= MAX_CODE_POINT && (number < 0xd800 || number > 0xdfff);
}

bool utf8_is_incomplete(const char *bytes, size_t length) {
    ucs4_t character = 0;
    return u8_mbtoucr(&character, (const uint8_t *)bytes, length) == -2;
}

void utf8_append(Buffer *buffer, uint32_t code_point) {
    if (code_point < 0x80) {
        buffer_append_byte(buffer, (char)code_point);
        return;
    }
    uint8_t bytes[4];
    buffer_append(buffer, bytes, (size_t)u8_uctomb(bytes, code_point, sizeof bytes));
}

static size_t count_characters(const char *bytes, size_t length) {
    size_t count = 0;
    for (size_t offset = 0; offset < length; count++) {
        utf8_next(bytes, length, &offset);
    }
    return count;
}

static Value fill_string(String *string, const char *bytes, size_t length) {
    size_t offset = 0;
    for (size_t i = 0; i < string->length && offset < length; i++) {
        string->chars[i] = utf8_next(bytes, length, &offset);
    }
    return object_value(string);
}

Value string_from_utf8(Context *cx, const char *bytes, size_t length) {
    return fill_string(as_string(make_string(cx, count_characters(bytes, length))), bytes, length);
}

Value permanent_string(Context *cx, const char *text) {
    const size_t count = count_characters(text, strlen(text));
    String *string = allocate_shared(cx, sizeof *string + count * sizeof(uint32_t));
    string->header = HEADER(TYPE_STRING, ALL_RAW, 0);
    string->length = count;
    return fill_string(string, text, strlen(text));
}

Value string_from_text(Context *cx, const char *text) {
    return string_from_utf8(cx, text, strlen(text));
}

Buffer *utf8_encode(Context *cx, const uint32_t *chars, size_t count) {
    Buffer *buffer = scratch_buffer(cx);
    buffer_append(buffer, "", 0);
    for (size_t i = 0; i < count; i++) {
        utf8_append(buffer, chars[i]);
    }
    return buffer;
}

Buffer *string_to_utf8(Context *cx, Value string) {
    return utf8_encode(cx, as_string(string)->chars, as_string(string)->length);
}
