/* An event as a reader sees it, with its fields in the slots that traces/format/events.def gives
 * them. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "traces/format/event.h"

enum {
    LABEL_BYTES = 32,
    POSITION_BYTES = 4096,
};

/* A missing number is EVENT_ABSENT, and a missing or overlong text is empty. */
typedef struct {
    EventKind kind; /* EVENT_KIND_COUNT for "end" and for events that are not known. */
    int64_t time;
    int64_t ce;
    int64_t pid;
    int64_t other;
    int64_t amount;
    int64_t work;
    char label[LABEL_BYTES];
    char at[POSITION_BYTES];
} TypedEvent;

/* Reads a line of the recorder's that has no escapes and no text, many times faster than a JSON
 * parser. Returns false for any other line, good or bad. A NUL must follow the line. */
bool typed_event_scan(const char *line, size_t length, TypedEvent *event);

/* EVENT_KIND_COUNT if there is none of that name. */
EventKind event_kind_named(const char *name);
