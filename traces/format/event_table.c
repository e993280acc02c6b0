#include "traces/format/event_table.h"

const EventType event_types[EVENT_KIND_COUNT] = {
#define EVENT(kind, ...) [kind] = {__VA_ARGS__},
#include "traces/format/events.def"
#undef EVENT
};
