/* Buffered writing to one of the supervisor's descriptors. CEs fill the buffer and the supervisor
 * empties it, which takes no simulated time. A failed write ends the run with STATUS_HOST. */
#pragma once

#include "interp/object/context.h"

enum {
    SINK_BYTES = 32768
};

typedef struct Sink {
    struct Sink *next;
    int descriptor; /* When negative, what is written is dropped. */
    int error;      /* The errno of a failure. */
    bool by_line;
    bool line_is_open; /* What was last written did not end in a newline. */
    bool writing; /* Still set after the run if it ended during a write that would not finish. */
    size_t length;
    char bytes[SINK_BYTES];
    char name[]; /* For messages. */
} Sink;

Sink *sink_create(Arena *arena, int descriptor, const char *name, Problem *problem);
void sink_destroy(Arena *arena, Sink *sink);

/* For CEs, inside an ordered operation. */
void sink_write(Context *cx, Sink *sink, const char *bytes, size_t length);
void sink_flush(Context *cx, Sink *sink);
void sink_close(Context *cx, Sink *sink);

/* For the supervisor, after the run. A failure that already ended the run is not told again. */
bool sink_finish(Sink *sink, bool closing, Problem *problem);
