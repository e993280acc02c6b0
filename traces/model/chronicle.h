/* A trace that can be walked both ways. The events, their index and checkpoints of the machine lie
 * in temporary files, so a jump costs about the same however long the trace is. Events are numbered
 * from 1. If a temporary file fails, the OS process ends with STATUS_HOST. */
#pragma once

#include "traces/model/moment.h"

typedef struct Chronicle Chronicle;

Chronicle *chronicle_create(int64_t ces);
void chronicle_free(Chronicle *chronicle);

/* Add every event before asking anything. */
void chronicle_add(Chronicle *chronicle, const TraceLine *event);
int64_t chronicle_length(const Chronicle *chronicle);

/* It lasts until the next call on this chronicle. */
TraceLine chronicle_event(Chronicle *chronicle, int64_t number);

/* How many events have a time up to `time`. */
int64_t chronicle_count_until(Chronicle *chronicle, int64_t time);

/* The machine after the first `count` events. It lasts until the next call of this. */
const Moment *chronicle_moment(Chronicle *chronicle, int64_t count);
