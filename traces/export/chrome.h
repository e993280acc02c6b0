/* Turns a trace into Chrome Trace Event JSON, as docs/viewer.md describes. It reads the trace once,
 * in bounded memory, and writes well-formed output for any sequence of events. */
#pragma once

#include "traces/model/trace_model.h"
#include "traces/read/reader.h"

typedef struct {
    TraceStep ending; /* After TRACE_CORRUPT the JSON is unfinished. */
    int64_t last_cycle;
} ChromeOutcome;

/* Exports the cycles of `range`, both ends included. Sets the problem as trace_reader_next does;
 * `path` is only for messages. Stops early when a write fails, which the caller learns from `out`.
 */
ChromeOutcome chrome_export(TraceReader *reader, const char *path, CycleRange range, FILE *out,
                            Problem *problem);
