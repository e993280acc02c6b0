/* One thing that happened in a run, before it is written as a line of JSON. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef enum {
#define EVENT(kind, ...) kind,
#include "traces/format/events.def"
#undef EVENT
    EVENT_KIND_COUNT,
} EventKind;

/* Leaves `pid`, `other` or `amount` out of the line. */
enum {
    EVENT_ABSENT = -1
};

/* `label` and `file` must be readable by the supervisor until the recorder is closed, so they are
 * string literals or lie in the arena. */
typedef struct {
    EventKind kind;
    uint32_t ce;
    int64_t time;
    int64_t pid;
    int64_t other;
    int64_t amount;
    int64_t work; /* Cycles of the program's own that the CE spent since its last event. */
    const char *label;
    const char *file; /* Written as "at": "file:line:column"; NULL for no position. */
    uint32_t line;
    uint32_t column;
    const char *text; /* Any bytes, of any length; copied by the recorder. NULL for none. */
    size_t text_length;
} Event;
