/* A run's standard streams and the files that it writes. They are in the arena, outside the
 * heap, so the supervisor can flush them even if a CE has died. CEs use them only inside ordered
 * operations. */
#pragma once

#include "interp/io/host_stub.h"
#include "interp/io/output_buffer.h"
#include "interp/io/private_files.h"
#include "interp/io/standard_input.h"

typedef struct Streams {
    StandardInput input;
    OutputBuffer *output;
    OutputBuffer *error;
    OutputBuffer *files; /* Those still open, newest first. */
    Buffer reply;        /* To the latest host request. Its bytes are in the supervisor. */
    HostStub host_stub;  /* All zero when the host itself answers. */
    size_t files_opened; /* Since the last collection, less those closed since. */
    bool spares_files;   /* The program's changes to files go to `private_files`. */
    PrivateFiles private_files;
    bool environment_listed;
} Streams;

/* Called by the supervisor before it forks. The world's arena and invocation must be set. */
Streams *streams_create(World *world, Problem *problem);

/* Called by the supervisor once the CEs are gone, however the run ended. Writes what is still
 * buffered and closes the files left open. `problem` is touched only on failure. */
bool streams_finish(World *world, Problem *problem);

/* Starts buffering for a file that the supervisor has opened for `port`. Every few dozen files
 * bring on a collection, whatever the host's limit, so that those of dropped ports get closed. */
OutputBuffer *streams_add_file(Context *cx, Value port, int descriptor, const char *name);
void streams_close_file(Context *cx, OutputBuffer *file);

/* For the collector, after tracing: closes the files whose ports it has not reached. `survives`
 * says whether it has, and updates the reference. */
void streams_close_dropped(Context *cx, bool (*survives)(const Context *cx, Value *port));

/* Writes to a stream or a file. Writes to standard output and standard error are reported as
 * events, and reach the host in the order in which they were made. */
void streams_write(Context *cx, OutputBuffer *output, const char *bytes, size_t length);
