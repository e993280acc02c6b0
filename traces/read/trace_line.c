/* The fast way expects the members in the order in which traces/record/event_line.c writes them,
 * with no blanks. It is many times faster than a JSON parser, and leaves all else to one. */
#include "traces/read/trace_line.h"

#include <math.h>
#include <stdlib.h>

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
    while (kind < EVENT_KIND_COUNT && strcmp(event_types[kind].name, name) != 0) {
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
        .object = object,
    };
}

/* ---- The fast way. Each function returns the text after what it reads. If that is not there, or
 * `at` is NULL already, it returns NULL. ---- */

static const char *skip(const char *at, const char *text) {
    for (; at != NULL && *text != '\0'; text++) {
        at = *at == *text ? at + 1 : NULL;
    }
    return at;
}

static const char *skip_key(const char *at, const char *key) {
    return key != NULL ? skip(skip(skip(at, ",\""), key), "\":") : NULL;
}

static const char *scan_number(const char *at, int64_t *number) {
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

static const char *scan_text(const char *at, char *text, size_t room) {
    size_t length = 0;
    for (at = skip(at, "\""); at != NULL && length + 1 < room; at++) {
        if (*at < ' ' || *at > '~' || *at == '"' || *at == '\\') {
            break;
        }
        text[length++] = *at;
    }
    text[length] = '\0';
    return skip(at, "\"");
}

/* These two stay at `at` if the member is missing or malformed. In the second case the line
 * then fails to end in the expected brace. */
static const char *optional_number(const char *at, const char *key, int64_t *number) {
    const char *next = scan_number(skip_key(at, key), number);
    return next != NULL ? next : at;
}

static const char *optional_text(const char *at, const char *key, char *text, size_t room) {
    const char *next = scan_text(skip_key(at, key), text, room);
    return next != NULL ? next : at;
}

bool trace_line_scan(const char *line, size_t length, LineTexts *texts, TraceLine *event) {
    *event = (TraceLine){.label = texts->label, .at = texts->at};
    const char *at = scan_number(skip(line, "{\"t\":"), &event->time);
    at = scan_number(skip_key(at, "ce"), &event->ce);
    at = scan_text(skip_key(at, "ev"), texts->label, sizeof texts->label);
    event->kind = kind_named(texts->label);
    if (event->kind == EVENT_KIND_COUNT) {
        return false;
    }
    const EventType *type = &event_types[event->kind];
    event->name = type->name;
    at = optional_number(at, "pid", &event->pid);
    at = optional_number(at, type->other_key, &event->other);
    at = optional_number(at, type->amount_key, &event->amount);
    at = optional_text(at, type->label_key, texts->label, sizeof texts->label);
    at = optional_text(at, "at", texts->at, sizeof texts->at);
    at = optional_number(at, "work", &event->work);
    return skip(at, "}") == line + length;
}
