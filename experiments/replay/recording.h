/* What it takes to run a trace's program again, gathered in one pass that also finds any damage.
 * Input and output are kept in temporary files. */
#pragma once

#include "interp/run.h"
#include "traces/model/chronicle.h"

typedef struct {
    const char *path;
    TraceReader *reader;
    const TraceHeader *header;
    int64_t events;
    Cycles last_time;
    json_t *end;        /* NULL if the trace is truncated, */
    Problem truncation; /* and then this says where. */

    Buffer *words; /* The program's name, its text, then its arguments. */
    size_t word_count;
    const char **arguments;
    FILE *input;
    FILE *output;
    FILE *errors;
    FILE *answers;
    json_t *questions; /* For each, how often it has been asked and where its answers lie. */
    StandIn stand_in;
} Recording;

/* Adds the events to a new `*chronicle`, unless that is NULL. Close it even after a failure. */
bool recording_open(Recording *recording, const char *path, Chronicle **chronicle,
                    Problem *problem);
void recording_close(Recording *recording);

/* The recorded run, with its output dropped. The recording serves for one run. */
RunRequest recording_request(Recording *recording, const Machine *machine, Engine engine);

/* Appends the text of the program, or of a file that it read. */
bool recording_source(const Recording *recording, const char *name, Buffer *text);

/* Appends an event's "text" or "hex". */
void event_bytes(const json_t *event, Buffer *bytes);

/* Whether the member is this string. */
bool member_equals(const json_t *object, const char *key, const char *text);
