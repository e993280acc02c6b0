/* How a trace names itself, its events and their fields. */
#pragma once

#include "traces/format/event.h"

#define TRACE_FORMAT "paisim-trace"

enum {
    TRACE_VERSION = 1
};

/* A row of traces/format/events.def. A NULL key says that the event has no such field. */
typedef struct {
    const char *name;
    const char *other_key;
    const char *amount_key;
    const char *label_key;
    const char *meaning;
} EventType;

extern const EventType event_types[EVENT_KIND_COUNT];
