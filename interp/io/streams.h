/* A run's connections to the host: its standard streams and the files it writes. They lie in the
 * arena's pool, so the supervisor can finish them whatever became of the CEs. CEs use them only
 * inside ordered operations. */
#pragma once

#include "interp/io/sink.h"
#include "interp/io/source.h"
#include "interp/io/stand_in.h"

typedef struct Streams {
    Source input;
    Sink *output;
    Sink *error;
    Sink *files;      /* Those still open, newest first. */
    Buffer reply;     /* To the host's latest question. Its bytes are in the supervisor. */
    StandIn stand_in; /* All zero when the host itself answers. */
} Streams;

/* Called by the supervisor before it forks. The world's arena and surroundings must be set. */
Streams *streams_create(World *world, Problem *problem);

/* Called by the supervisor once the CEs are gone, however the run ended. Writes what is still
 * buffered and closes the files left open. `problem` is touched only on failure. */
bool streams_finish(World *world, Problem *problem);

/* Takes over a descriptor of the supervisor's. */
Sink *streams_add_file(Context *cx, int descriptor, const char *name);
void streams_close_file(Context *cx, Sink *file);

/* Writes to any of the sinks, keeping the two standard ones in order and in the trace. */
void streams_write(Context *cx, Sink *sink, const char *bytes, size_t length);
