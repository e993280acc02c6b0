/* The table of event kinds, expanded from events.def. */
#include "traces/format/event.h"

const EventType event_types[EVENT_KIND_COUNT] = {
#define EVENT(kind, ...) [kind] = {__VA_ARGS__},
#include "traces/format/events.def"
#undef EVENT
};
