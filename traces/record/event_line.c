/* The fast reader in traces/read/trace_line.c relies on the order of the members written here. */
#include "traces/record/event_line.h"

#include <string.h>
#include <unistr.h>

#define APPEND_LITERAL(line, literal) buffer_append(line, literal, sizeof(literal) - 1)

static void append_integer(Buffer *line, int64_t value) {
    char digits[sizeof "-9223372036854775808"];
    size_t start = sizeof digits;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do {
        digits[--start] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (value < 0) {
        digits[--start] = '-';
    }
    buffer_append(line, digits + start, sizeof digits - start);
}

static void append_hex(Buffer *line, unsigned char byte) {
    static const char digits[] = "0123456789abcdef";
    const char pair[] = {digits[byte / 16], digits[byte % 16]};
    buffer_append(line, pair, sizeof pair);
}

/* For a quote, a backslash, a control character, or a byte that is not UTF-8. */
static void append_escape(Buffer *line, unsigned char byte) {
    if (byte == '"' || byte == '\\') {
        buffer_append_byte(line, '\\');
        buffer_append_byte(line, (char)byte);
    } else if (byte == '\n') {
        APPEND_LITERAL(line, "\\n");
    } else if (byte < ' ') {
        APPEND_LITERAL(line, "\\u00");
        append_hex(line, byte);
    } else {
        APPEND_LITERAL(line, "\\ufffd");
    }
}

/* The inside of a JSON string. */
static void append_escaped(Buffer *line, const char *text, size_t length) {
    const uint8_t *bytes = (const uint8_t *)text;
    size_t copied = 0;
    for (size_t at = 0; at < length;) {
        const int step = bytes[at] < 0x80 ? 1 : u8_mblen(bytes + at, length - at);
        if (step > 0 && bytes[at] >= ' ' && bytes[at] != '"' && bytes[at] != '\\') {
            at += (size_t)step;
        } else {
            buffer_append(line, text + copied, at - copied);
            append_escape(line, bytes[at]);
            copied = ++at;
        }
    }
    buffer_append(line, text + copied, length - copied);
}

static void append_key(Buffer *line, const char *key) {
    APPEND_LITERAL(line, ",\"");
    buffer_append_text(line, key);
    APPEND_LITERAL(line, "\":");
}

static void append_integer_member(Buffer *line, const char *key, int64_t value) {
    if (key != NULL && value != EVENT_ABSENT) {
        append_key(line, key);
        append_integer(line, value);
    }
}

static void append_string_member(Buffer *line, const char *key, const char *text, size_t length) {
    append_key(line, key);
    buffer_append_byte(line, '"');
    append_escaped(line, text, length);
    buffer_append_byte(line, '"');
}

static void append_position(Buffer *line, const Event *event) {
    APPEND_LITERAL(line, ",\"at\":\"");
    append_escaped(line, event->file, strlen(event->file));
    buffer_append_byte(line, ':');
    append_integer(line, event->line);
    buffer_append_byte(line, ':');
    append_integer(line, event->column);
    buffer_append_byte(line, '"');
}

static void append_text(Buffer *line, const char *text, size_t length) {
    /* Many JSON readers refuse an escaped NUL. */
    if (memchr(text, '\0', length) == NULL && u8_check((const uint8_t *)text, length) == NULL) {
        append_string_member(line, "text", text, length);
        return;
    }
    APPEND_LITERAL(line, ",\"hex\":\"");
    for (size_t i = 0; i < length; i++) {
        append_hex(line, (unsigned char)text[i]);
    }
    buffer_append_byte(line, '"');
}

void event_line_append(Buffer *line, const Event *event) {
    const EventType *type = &event_types[event->kind];
    APPEND_LITERAL(line, "{\"t\":");
    append_integer(line, event->time);
    APPEND_LITERAL(line, ",\"ce\":");
    append_integer(line, event->ce);
    APPEND_LITERAL(line, ",\"ev\":\"");
    buffer_append_text(line, type->name);
    buffer_append_byte(line, '"');
    append_integer_member(line, "pid", event->pid);
    append_integer_member(line, type->other_key, event->other);
    append_integer_member(line, type->amount_key, event->amount);
    if (type->label_key != NULL && event->label != NULL) {
        append_string_member(line, type->label_key, event->label, strlen(event->label));
    }
    if (event->file != NULL) {
        append_position(line, event);
    }
    if (event->work != 0) {
        append_integer_member(line, "work", event->work);
    }
    if (event->text != NULL) {
        append_text(line, event->text, event->text_length);
    }
    APPEND_LITERAL(line, "}\n");
}
