/* Random access to a trace, for stepping forward and back. The events, and checkpoints of the
 * model, are copied to temporary files, so a jump costs about the same however long the trace is.
 * Events are numbered from 1. */
#pragma once

#include "traces/model/trace_model.h"

typedef struct TraceIndex TraceIndex;

TraceIndex *trace_index_create(int64_t ces);
void trace_index_free(TraceIndex *index);

/* Add every event, with its `object`, before asking anything. */
void trace_index_add(TraceIndex *index, const TraceLine *event);

/* The result is valid until the next call on this index. */
TraceLine trace_index_event(TraceIndex *index, int64_t number);

/* How many events have a time up to `time`. */
int64_t trace_index_count_until(const TraceIndex *index, int64_t time);

/* The model after the first `count` events. It is valid until this is called again. */
const TraceModel *trace_index_model(TraceIndex *index, int64_t count);
