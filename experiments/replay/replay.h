/* Goes through a recording up to a cycle, one event at a time, and writes its output to the
 * standard streams. Nothing is written or applied for an event until it has been checked. */
#pragma once

#include "experiments/replay/recording.h"

typedef struct {
    Cycles until;   /* Later events are left alone. CYCLES_NEVER for all. */
    Moment *moment; /* Gets the events. May be NULL. */

    int64_t events;    /* How many were gone through. */
    bool line_is_open; /* The output does not end in a newline. */
    int signal;        /* One that ended the run from outside, or 0. */
} Replay;

/* Runs the program again. The first difference is a failure with STATUS_PROGRAM. */
bool replay_check(Replay *replay, Recording *recording, const Machine *machine, Engine engine,
                  Problem *problem);

/* Takes the events on trust, and runs nothing. */
bool replay_play(Replay *replay, const Recording *recording, Problem *problem);
