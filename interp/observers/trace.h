/* The observer that passes events on to the trace recorder. */
#pragma once

#include "interp/runtime/runtime.h"
#include "sim/sim.h"
#include "traces/record/recorder.h"

/* It lives in the arena. */
typedef struct {
    Observer observer; /* First, so that a callback can get from it to the whole. */
    Recorder *recorder;
    Cycles work_reported[MAX_CES]; /* How much of each CE's work the events so far have carried. */
} TraceObserver;

/* `tracer` must be zeroed. */
void trace_observer_attach(TraceObserver *tracer, World *world, Recorder *recorder);

/* Has the supervisor write the trace during the run, and end the run if that fails. */
BackgroundJob trace_writing_job(Recorder *recorder);
