/* Turns a trace into Chrome Trace Event JSON, as docs/export.md describes. It knows only the file
 * format, keeps only the live processes in memory, and draws something well-formed from any
 * sequence of events, sensible or not. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "support/status.h"
#include "traces/read/reader.h"

/* In cycles; both ends belong to it. */
typedef struct {
    int64_t from;
    int64_t to;
} ChromeWindow;

typedef struct {
    TraceStep ending; /* After TRACE_CORRUPT the JSON is unfinished. */
    int64_t last_cycle;
} ChromeOutcome;

/* Sets the problem as trace_reader_next does; `path` is only for its text. Stops early when a write
 * fails, which the caller learns from `out`. */
ChromeOutcome chrome_export(TraceReader *reader, const char *path, ChromeWindow window, FILE *out,
                            Problem *problem);
