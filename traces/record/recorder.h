/* Writes a trace. CEs put events into a ring in shared memory, and a thread of the supervisor sorts
 * and writes them. The ring is outside the arena, and recording takes no simulated time, so tracing
 * changes no result. */
#pragma once

#include <jansson.h>

#include "support/status.h"
#include "traces/format/event.h"

typedef struct Recorder Recorder;

/* Call before forking. The first line is "format" and "version", then the members of `header`. */
Recorder *recorder_open(const char *path, const json_t *header, Problem *problem);

/* Receives the events instead of a file, in the supervisor, by one of the two functions. */
typedef struct {
    /* Whole lines. Returning false counts as a failed write. */
    bool (*take_lines)(void *context, const char *lines, size_t length);
    void (*take_event)(void *context, const Event *event); /* It gets no "end". */
    void *context;
} TraceWatcher;

/* A recorder with no file and no header. */
Recorder *recorder_open_watched(const TraceWatcher *watcher, Problem *problem);

/* Call after the last fork: starts the writing thread. */
void recorder_start(Recorder *recorder);

/* Any CE may call this. Events are written by time, and in order of arrival within one time.
 * `settled` is the caller's promise that no later call, from any CE, has an earlier time; the
 * events up to it can then be written. Under `native` an event may break such a promise, and its
 * time is then raised to the promised one. */
void recorder_emit(Recorder *recorder, const Event *event, int64_t settled);

/* Whether a write has failed, so that the supervisor can stop a run whose trace is being lost. */
bool recorder_failed(const Recorder *recorder);

/* Writes the events up to `end_time`, drops those of CEs that ran ahead of it, and ends with an
 * "end" event that has the members of `summary`. With a NULL summary, for a run that was cut
 * short, the trace stays readable but has no end. Frees the recorder. Fails with STATUS_HOST. */
bool recorder_close(Recorder *recorder, int64_t end_time, const json_t *summary, Problem *problem);
