/* A Recording is everything needed to run a trace's program again without the user's files: the
 * program, its standard input, and the host's answers about files and environment variables. It is
 * gathered in one pass, which also finds any damage. What may be large is in temporary files. */
#pragma once

#include "interp/run.h"
#include "traces/model/trace_index.h"
#include "traces/read/reader.h"

typedef struct {
    const char *path;
    TraceReader *reader;
    const TraceHeader *header;
    int64_t events;
    Cycles last_time;
    json_t *end;        /* NULL if the trace is truncated, */
    Problem truncation; /* and then this says where. */
    TraceIndex *index;  /* NULL unless it was asked for. */

    Buffer *words; /* The program's name, its text, then its arguments. */
    size_t word_count;
    const char **arguments;
    FILE *input;
    FILE *output;
    FILE *errors;
    FILE *answers;
    json_t *questions; /* See recording.c. */
    HostStub host;     /* Answers the rerun from `questions`. */
} Recording;

/* Close the recording even after a failure. */
bool recording_open(Recording *recording, const char *path, bool indexed, Problem *problem);
void recording_close(Recording *recording);

/* A request for the recorded run, with its output dropped. A run uses up the input and the
 * answers. */
RunRequest recording_request(Recording *recording, const Machine *machine, Engine engine);

/* Makes the answers serve another run. */
void recording_rewind(Recording *recording);

/* Appends the text of the program, or of a file that it read. */
bool recording_source(const Recording *recording, const char *name, Buffer *text);

/* Appends an event's "text" or "hex". */
void event_bytes(const TraceLine *event, Buffer *bytes);
