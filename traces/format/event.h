/* The events of a trace: the struct that the runtime hands to the recorder, and the names under
 * which the file holds them. docs/traces.md defines the file, and released traces must stay
 * readable. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define TRACE_FORMAT "paisim-trace"

typedef enum {
#define EVENT(kind, ...) kind,
#include "traces/format/events.def"
#undef EVENT
    EVENT_KIND_COUNT,
} EventKind;

enum {
    TRACE_VERSION = 1,
    EVENT_ABSENT = -1, /* A `pid`, `other` or `amount` that is left out of the line. */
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
    int64_t work; /* Cycles that the CE spent on the program itself since its last event. */
    const char *label;
    const char *file; /* Written as "at": "file:line:column"; NULL for no position. */
    uint32_t line;
    uint32_t column;
    const char *text; /* Any bytes, of any length; copied by the recorder. NULL for none. */
    size_t text_length;
} Event;

/* Names an event by its CE and by how many events that CE had before it, collections aside. */
static inline int64_t event_key(int64_t ce, int64_t earlier_events) {
    return earlier_events * (UINT16_MAX + 1) + ce;
}

static inline int64_t event_key_ce(int64_t key) {
    return key % (UINT16_MAX + 1);
}

/* A row of events.def: the JSON keys of a kind's fields. A NULL key means no such field. */
typedef struct {
    const char *name;
    const char *other_key;
    const char *amount_key;
    const char *label_key;
    const char *meaning;
} EventType;

extern const EventType event_types[EVENT_KIND_COUNT];
