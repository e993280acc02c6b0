/* Reads a trace one event at a time, holding only the header and one line. It checks the file
 * format, that times never decrease and that each CE exists, but not that the events make sense. A
 * byte-order mark, UTF-16, CRLF, CR and blank lines change nothing. Every failure has STATUS_USAGE
 * and names the file and the line. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "support/status.h"
#include "traces/read/trace_line.h"

typedef struct TraceReader TraceReader;

/* The reader owns what these point to. */
typedef struct {
    json_t *object; /* The whole line. */
    const char *program_name;
    json_t *program_text; /* A string, which may hold NULs. */
    json_t *arguments;    /* An array of strings. */
    json_t *machine;
    int64_t ces;
    int64_t model;
    bool wall_clock; /* The times are the host's, not simulated. */
} TraceHeader;

typedef enum {
    TRACE_EVENT,
    TRACE_END,       /* The event is "end", and nothing follows it. */
    TRACE_TRUNCATED, /* The file stops early; the events so far are good. Sets the problem. */
    TRACE_CORRUPT,   /* Sets the problem. */
} TraceStep;

/* NULL on failure. `path` must outlive the reader. */
TraceReader *trace_reader_open(const char *path, Problem *problem);
const TraceHeader *trace_reader_header(const TraceReader *reader);

/* Call it until it returns something other than TRACE_EVENT. What `event` points to is valid until
 * the next call. */
TraceStep trace_reader_next(TraceReader *reader, TraceLine *event, Problem *problem);

/* The same, but many times faster. Only the "end" event is sure to have its `object`. */
TraceStep trace_reader_next_fast(TraceReader *reader, TraceLine *event, Problem *problem);

/* The text of the last event, in UTF-8 and without its line end. Empty for the "end" event. */
const Buffer *trace_reader_line(const TraceReader *reader);
void trace_reader_close(TraceReader *reader);
