/* The events of a scene, each with what the trace model made of it: how the numbers of running and
 * ready processes changed, and for a `start` how long the process stayed. */
#pragma once

#include <jansson.h>

#include "support/buffer.h"
#include "traces/model/trace_model.h"

typedef struct {
    TraceModel *model;
    CycleRange range;
    bool has_begun;  /* The range has been reached. */
    bool overflowed; /* It had too many events, so none are kept. */
    Buffer rows;
    size_t *open_stays; /* For each CE, the number of the row that began its stay. */
    json_t *types;
    json_t *type_numbers;
    Buffer key;
} EventTable;

EventTable event_table_create(int64_t ces, CycleRange range);
void event_table_free(EventTable *table);

/* Give it every event of the trace, in order. */
void event_table_add(EventTable *table, const TraceLine *event);

/* `end` is the last cycle to be shown. Returns NULL if the table has overflowed. */
json_t *event_table_finish(EventTable *table, int64_t end);
