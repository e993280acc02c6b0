#include "traces/read/typed_event.h"

#include <string.h>

#include "traces/format/event_table.h"

enum {
    MOST_DIGITS = 18 /* So many cannot overflow. */
};

EventKind event_kind_named(const char *name) {
    int kind = 0;
    while (kind < EVENT_KIND_COUNT && strcmp(event_types[kind].name, name) != 0) {
        kind++;
    }
    return (EventKind)kind;
}

/* Each of these returns what follows the thing it reads, or NULL if the thing is not there. */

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
    for (; digits < MOST_DIGITS && at[digits] >= '0' && at[digits] <= '9'; digits++) {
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

/* A member that cannot be read is not passed over, so the line then fails at its brace. */
static const char *optional_number(const char *at, const char *key, int64_t *number) {
    const char *next = scan_number(skip_key(at, key), number);
    return next != NULL ? next : at;
}

static const char *optional_text(const char *at, const char *key, char *text, size_t room) {
    const char *next = scan_text(skip_key(at, key), text, room);
    return next != NULL ? next : at;
}

bool typed_event_scan(const char *line, size_t length, TypedEvent *event) {
    char name[LABEL_BYTES];
    const char *at = scan_number(skip(line, "{\"t\":"), &event->time);
    at = scan_number(skip_key(at, "ce"), &event->ce);
    at = scan_text(skip_key(at, "ev"), name, sizeof name);
    event->kind = event_kind_named(name);
    if (event->kind == EVENT_KIND_COUNT) {
        return false;
    }
    const EventType *type = &event_types[event->kind];
    at = optional_number(at, "pid", &event->pid);
    at = optional_number(at, type->other_key, &event->other);
    at = optional_number(at, type->amount_key, &event->amount);
    at = optional_text(at, type->label_key, event->label, sizeof event->label);
    at = optional_text(at, "at", event->at, sizeof event->at);
    at = optional_number(at, "work", &event->work);
    return skip(at, "}") == line + length;
}
