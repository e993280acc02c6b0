/* Replays a recording up to a cycle, and writes the program's output to the standard streams. An
 * event has no effect until it has been checked, so the output stops at the first difference. */
#pragma once

#include "experiments/replay/recording.h"

typedef struct {
    Cycles until;      /* The last cycle to replay. CYCLES_NEVER for all. */
    TraceModel *model; /* Gets the events. May be NULL. */

    int64_t events;    /* How many have been replayed. */
    bool line_is_open; /* The output does not end in a newline. */
    int signal;        /* One that ended the run from outside, or 0. */
} Replay;

/* Runs the program again on `machine`. The first difference is a failure with STATUS_PROGRAM. With
 * a NULL machine, it plays the recorded events back without running or checking anything. */
bool replay_follow(Replay *replay, Recording *recording, const Machine *machine, Engine engine,
                   Problem *problem);
