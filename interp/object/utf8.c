#include "interp/object/utf8.h"

#include <string.h>

#include "interp/object/allocate.h"
#include "interp/object/scratch.h"

bool is_scalar_value(int64_t number) {
    return number >= 0 && number <= MAX_CODE_POINT && (number < 0xd800 || number > 0xdfff);
}

size_t utf8_decode(const char *bytes, size_t length, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = (uint8_t)bytes[0];
    if (lead < 0x80) {
        *code_point = lead;
        return 1;
    }
    const size_t count = 2 + (size_t)(lead >= 0xe0) + (size_t)(lead >= 0xf0);
    if (lead < 0xc0 || lead >= 0xf8 || count > length) {
        return 0;
    }
    uint32_t code = lead & (0x7fU >> count);
    for (size_t i = 1; i < count; i++) {
        const uint8_t byte = (uint8_t)bytes[i];
        if ((byte & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (byte & 0x3fU);
    }
    *code_point = code;
    return code >= smallest[count] && is_scalar_value(code) ? count : 0;
}

void utf8_append(Buffer *buffer, uint32_t code_point) {
    if (code_point < 0x80) {
        buffer_append_byte(buffer, (char)code_point);
        return;
    }
    const size_t count = 2 + (size_t)(code_point >= 0x800) + (size_t)(code_point >= 0x10000);
    uint8_t bytes[4];
    for (size_t i = count - 1; i > 0; i--) {
        bytes[i] = (uint8_t)(0x80 | (code_point & 0x3f));
        code_point >>= 6;
    }
    bytes[0] = (uint8_t)(0xff00U >> count | code_point);
    buffer_append(buffer, bytes, count);
}

static uint32_t next_character(const char *bytes, size_t length, size_t *offset) {
    uint32_t code_point = 0;
    const size_t count = utf8_decode(bytes + *offset, length - *offset, &code_point);
    *offset += count > 0 ? count : 1;
    return count > 0 ? code_point : REPLACEMENT_CHARACTER;
}

static size_t count_characters(const char *bytes, size_t length) {
    size_t count = 0;
    for (size_t offset = 0; offset < length; count++) {
        next_character(bytes, length, &offset);
    }
    return count;
}

static Value fill_string(String *string, const char *bytes, size_t length) {
    size_t offset = 0;
    for (size_t i = 0; i < string->length && offset < length; i++) {
        string->chars[i] = next_character(bytes, length, &offset);
    }
    return object_value(string);
}

Value string_from_utf8(Context *cx, const char *bytes, size_t length) {
    return fill_string(as_string(make_string(cx, count_characters(bytes, length))), bytes, length);
}

Value lasting_string(Context *cx, const char *text) {
    const size_t count = count_characters(text, strlen(text));
    String *string = allocate_shared(cx, sizeof *string + count * sizeof(uint32_t));
    string->header = HEADER(TYPE_STRING, ALL_RAW, 0);
    string->length = count;
    return fill_string(string, text, strlen(text));
}

Value string_from_text(Context *cx, const char *text) {
    return string_from_utf8(cx, text, strlen(text));
}

Buffer *string_to_utf8(Context *cx, Value string) {
    Buffer *buffer = scratch_buffer(cx);
    buffer_append(buffer, "", 0);
    for (size_t i = 0; i < as_string(string)->length; i++) {
        utf8_append(buffer, as_string(string)->chars[i]);
    }
    return buffer;
}
