/* The machine at one moment of a trace, worked out from the events so far: what each CE runs, which
 * processes are ready, and what the others wait for. Its memory follows the number of live
 * processes and of source positions, not the number of events. */
#pragma once

#include <stdio.h>

#include "support/buffer.h"
#include "traces/read/reader.h"

typedef struct Moment Moment;

/* The moment before the first event. */
Moment *moment_create(int64_t ces);
void moment_free(Moment *moment);

/* Unknown kinds of event and missing fields are passed over. */
void moment_apply(Moment *moment, const TraceLine *event);

/* Appends whole lines. */
void moment_describe(const Moment *moment, Buffer *text);

/* "FILE:LINE:COLUMN" of a live process's latest event that had a position, or NULL. */
const char *moment_position(const Moment *moment, int64_t pid);

/* A checkpoint, at the file's current position. Only the Moment that wrote it can read it. Its size
 * is in proportion to moment_size. */
bool moment_save(const Moment *moment, FILE *file);
bool moment_restore(Moment *moment, FILE *file);
size_t moment_size(const Moment *moment);

/* Appends an event's members as KEY=VALUE, on one line, with long texts cut short. */
void describe_event(const json_t *event, Buffer *text);
