/* Everything that `explain` says about a trace, as the JSON that docs/analysis.md describes. It
 * reads the trace once, in memory that does not grow with its length. */
#pragma once

#include <jansson.h>

#include "support/status.h"
#include "support/word_map.h"
#include "traces/analyse/task_graph.h"
#include "traces/read/reader.h"

/* NULL on failure. A truncated trace is no failure: the result then has a "warning". */
json_t *analyse_trace(const char *path, Problem *problem);

/* The same for events that are already in a graph. `end` is the "end" event at `end_time`, or NULL.
 * Unless `critical_events` is NULL, it gets the event_key of each event on the critical path. */
json_t *analyse_graph(const TraceHeader *header, TaskGraph *graph, const json_t *end,
                      int64_t end_time, WordMap *critical_events);
