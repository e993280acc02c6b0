/* The fast way expects the members in the order in which traces/record/event_line.c writes them,
 * with no blanks. It is many times faster than a JSON parser, and leaves all else to one. */
#include "traces/read/trace_line.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <unistr.h>

#include "traces/read/members.h"

enum {
    MAX_DIGITS = 18 /* So many cannot overflow an int64_t. */
};

double trace_number(const json_t *value) {
    if (json_string_length(value) == 0) {
        return json_is_number(value) ? json_number_value(value) : (double)NAN;
    }
    char *end = NULL;
    const double number = strtod(json_string_value(value), &end);
    return *end == '\0' ? number : (double)NAN;
}

int64_t trace_count(const json_t *object, const char *key) {
    const json_t *member = json_object_get(object, key);
    if (json_is_integer(member)) {
        return json_integer_value(member) >= 0 ? json_integer_value(member) : -1;
    }
    const double value = trace_number(member);
    return value >= 0 && value < 0x1p63 && value == (double)(int64_t)value ? (int64_t)value : -1;
}

static EventKind kind_named(const char *name) {
    int kind = 0;
    while (kind < EVENT_KIND_COUNT &&
           (event_types[kind].name[0] != name[0] || strcmp(event_types[kind].name, name) != 0)) {
        kind++;
    }
    return (EventKind)kind;
}

TraceLine trace_line_decode(json_t *object) {
    const EventKind kind = kind_named(member_text(object, "ev", ""));
    /* For jansson, a NULL key is a missing member. */
    const EventType type = kind < EVENT_KIND_COUNT ? event_types[kind] : (EventType){0};
    return (TraceLine){
        .kind = kind,
        .name = member_text(object, "ev", NULL),
        .time = trace_count(object, "t"),
        .ce = trace_count(object, "ce"),
        .pid = trace_count(object, "pid"),
        .other = trace_count(object, type.other_key),
        .amount = trace_count(object, type.amount_key),
        .work = trace_count(object, "work"),
        .label = member_text(object, type.label_key, ""),
        .at = member_text(object, "at", ""),
        .text = member_text(object, "text", NULL),
        .text_length = json_string_length(json_object_get(object, "text")),
        .object = object,
    };
}

/* ---- The fast way. It works on a copy of the line, and decodes each string where it lies. Each
 * function returns the text after what it reads. If that is not there, or `at` is NULL already, it
 * returns NULL. ---- */

static char *skip(char *at, const char *text) {
    for (; at != NULL && *text != '\0'; text++) {
        at = *at == *text ? at + 1 : NULL;
    }
    return at;
}

static char *skip_key(char *at, const char *key) {
    return key != NULL ? skip(skip(skip(at, ",\""), key), "\":") : NULL;
}

static char *scan_number(char *at, int64_t *number) {
    *number = EVENT_ABSENT;
    if (at == NULL) {
        return NULL;
    }
    int64_t value = 0;
    size_t digits = 0;
    for (; digits < MAX_DIGITS && at[digits] >= '0' && at[digits] <= '9'; digits++) {
        value = value * 10 + (at[digits] - '0');
    }
    *number = value;
    return digits == 0 || (digits > 1 && *at == '0') ? NULL : at + digits;
}

/* Reads what follows a backslash, if it is an escape that the recorder writes for a "text". */
static char *scan_escape(char *at, char *byte) {
    if (*at == '"' || *at == '\\' || *at == 'n') {
        *byte = (char)(*at == 'n' ? '\n' : *at);
        return at + 1;
    }
    at = skip(at, "u00");
    if (at == NULL || (at[0] != '0' && at[0] != '1') || !isxdigit((uint8_t)at[1])) {
        return NULL;
    }
    *byte = (char)strtol((const char[]){at[0], at[1], '\0'}, NULL, 16);
    return at + 2;
}

/* Sets `text` and `length` only if it succeeds. */
static char *scan_text(char *at, const char **text, size_t *length) {
    char *const start = skip(at, "\"");
    char *end = start;
    uint8_t all_bits = 0;
    for (at = start; at != NULL && *at != '"'; end++) {
        const uint8_t byte = (uint8_t)*at;
        all_bits |= byte;
        *end = *at;
        at = byte == '\\' ? scan_escape(at + 1, end) : byte >= ' ' ? at + 1 : NULL;
    }
    if (at == NULL ||
        (all_bits >= 0x80 && u8_check((const uint8_t *)start, (size_t)(end - start)) != NULL)) {
        return NULL;
    }
    *end = '\0';
    *text = start;
    *length = (size_t)(end - start);
    return at + 1;
}

/* These two stay at `at` if the member is missing. */
static char *optional_number(char *at, const char *key, int64_t *number) {
    char *value = skip_key(at, key);
    *number = EVENT_ABSENT;
    return value != NULL ? scan_number(value, number) : at;
}

static char *optional_text(char *at, const char *key, const char **text, size_t *length) {
    char *value = skip_key(at, key);
    return value != NULL ? scan_text(value, text, length) : at;
}

bool trace_line_scan(const Buffer *line, Buffer *texts, TraceLine *event) {
    buffer_clear(texts);
    buffer_append(texts, line->bytes, line->length);
    *event = (TraceLine){.name = "", .label = "", .at = ""};
    size_t length = 0;
    char *at = scan_number(skip(texts->bytes, "{\"t\":"), &event->time);
    at = scan_number(skip_key(at, "ce"), &event->ce);
    at = scan_text(skip_key(at, "ev"), &event->name, &length);
    event->kind = kind_named(event->name);
    if (event->kind == EVENT_KIND_COUNT) {
        return false;
    }
    const EventType *type = &event_types[event->kind];
    event->name = type->name;
    at = optional_number(at, "pid", &event->pid);
    at = optional_number(at, type->other_key, &event->other);
    at = optional_number(at, type->amount_key, &event->amount);
    at = optional_text(at, type->label_key, &event->label, &length);
    at = optional_text(at, "at", &event->at, &length);
    at = optional_number(at, "work", &event->work);
    at = optional_text(at, "text", &event->text, &event->text_length);
    return skip(at, "}") == texts->bytes + line->length;
}
