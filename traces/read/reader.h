/* Reads a trace one event at a time. It holds the header and one line, however long the trace is,
 * and knows only the file format. A byte-order mark, UTF-16, CRLF, CR and blank lines change
 * nothing. Every failure has STATUS_USAGE and names the file and the line. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "support/status.h"
#include "traces/read/typed_event.h"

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

/* What these point to lasts until the next event is read. */
typedef struct {
    json_t *object;  /* The whole line. */
    uint64_t number; /* Of the line in the file, from 1. Only a reader sets it. */
    int64_t time;
    int64_t ce;
    const char *name;
} TraceLine;

typedef enum {
    TRACE_EVENT,
    TRACE_END,       /* The event is "end", and nothing follows it. */
    TRACE_TRUNCATED, /* The file stops early; the events so far are good. Sets the problem. */
    TRACE_CORRUPT,   /* Sets the problem. */
} TraceStep;

/* NULL on failure. `path` must outlive the reader. */
TraceReader *trace_reader_open(const char *path, Problem *problem);
const TraceHeader *trace_reader_header(const TraceReader *reader);

/* Call it until it returns something other than TRACE_EVENT. */
TraceStep trace_reader_next(TraceReader *reader, TraceLine *event, Problem *problem);

/* The same, but much faster, for those who need no event's text. */
TraceStep trace_reader_next_typed(TraceReader *reader, TypedEvent *event, Problem *problem);

/* After TRACE_END: the "end" event, which the reader owns. */
const json_t *trace_reader_end(const TraceReader *reader);
void trace_reader_close(TraceReader *reader);

/* A member that is a whole number from 0 up, written as 8, 8.0 or "8". Otherwise -1. */
int64_t trace_count(const json_t *object, const char *key);
