/* Tells the user when a run's time is likely to depend on `simulation.quantum_cycles`. */
#pragma once

#include "interp/run.h"

/* `lazy` says that the policy ran futures in place. Appends to the result's warnings. */
void warn_of_coarse_quantum(const RunRequest *request, bool lazy, RunResult *result);
