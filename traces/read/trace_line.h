/* One event of a trace as readers see it, and the two ways to get it from a line of the file: a
 * general one through the JSON parser, and a fast one for lines exactly as the recorder writes
 * them. Both must give the same fields. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "support/buffer.h"
#include "traces/format/event.h"

/* traces/format/events.def says what `other`, `amount` and `label` mean for each kind. A missing
 * number is EVENT_ABSENT, and a missing `label` or `at` is "". */
typedef struct {
    EventKind kind; /* EVENT_KIND_COUNT for "end", and for a kind that this version lacks. */
    const char *name;
    int64_t time;
    int64_t ce;
    int64_t pid;
    int64_t other;
    int64_t amount;
    int64_t work;
    const char *label;
    const char *at;   /* "FILE:LINE:COLUMN" */
    const char *text; /* NULL if there is none, as when the bytes are in "hex". */
    size_t text_length;
    json_t *object;  /* The whole line; NULL if it was read the fast way. */
    uint64_t number; /* Of the line in the file, from 1. The reader sets it. */
} TraceLine;

static inline const char *text_or(const char *text, const char *if_empty) {
    return text[0] != '\0' ? text : if_empty;
}

/* The result points into `object`. Its `name` is NULL if the object has none. */
TraceLine trace_line_decode(json_t *object);

/* The fast way. Returns false for a line that it does not recognise, valid or not, such as one with
 * a blank or a "hex". It overwrites `texts`, and `event` points into that. */
bool trace_line_scan(const Buffer *line, Buffer *texts, TraceLine *event);

/* Other tools may rewrite a trace's 8 as 8.0 or "8", so these two accept all three. The first gives
 * NAN for any other value. The second gives -1 unless the member is a whole number from 0 up. */
double trace_number(const json_t *value);
int64_t trace_count(const json_t *object, const char *key);
