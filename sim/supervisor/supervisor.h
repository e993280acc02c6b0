/* The life of a run in the OS process that started it: fork the CEs, serve them, notice the end
 * whatever its cause, and leave no process, thread or signal handler behind. */
#pragma once

#include "sim/engine/state.h"

/* Fills in the report's `problem`, `signal` and `cycles`. */
void supervise(Sim *sim, CeProgram program, void *argument, const BackgroundJob *job,
               SimReport *report);
