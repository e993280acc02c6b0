/* Buffered writing to one of the supervisor's file descriptors. CEs fill the buffer, which is in
 * the arena, and the supervisor writes it out, which takes no simulated time. A failed write
 * ends the run with STATUS_HOST. */
#pragma once

#include "interp/object/context.h"

enum {
    OUTPUT_BUFFER_BYTES = 32768
};

typedef struct OutputBuffer {
    struct OutputBuffer *next;
    Value port;        /* Of a file. It is a weak reference. */
    int descriptor;    /* When negative, what is written is dropped. */
    int error;         /* The errno of a failure. */
    bool by_line;      /* Flush at each newline, as for a terminal. */
    bool line_is_open; /* What was last written did not end in a newline. */
    bool writing;      /* A write is under way. If the run ends now, it is not tried again. */
    size_t length;
    char bytes[OUTPUT_BUFFER_BYTES];
    char name[]; /* For messages. */
} OutputBuffer;

OutputBuffer *output_buffer_create(Arena *arena, int descriptor, const char *name,
                                   Problem *problem);
void output_buffer_destroy(Arena *arena, OutputBuffer *output);

/* For CEs, inside an ordered operation. */
void output_buffer_write(Context *cx, OutputBuffer *output, const char *bytes, size_t length);
void output_buffer_flush(Context *cx, OutputBuffer *output);
void output_buffer_close(Context *cx, OutputBuffer *output);

/* For the supervisor, after the run: writes what is left. A failure that has already ended the
 * run is not reported again. */
bool output_buffer_finish(OutputBuffer *output, bool closing, Problem *problem);
