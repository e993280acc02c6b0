/* The ways in which a CE ends a run. The caller must have the turn or, under `native`, the
 * mutex. It never gives that up, so no other ordered operation can follow. */
#pragma once

#include "sim/engine/state.h"

/* `problem` is NULL for success. A time past the limit ends the run at the limit instead. */
_Noreturn void sim_stop(Sim *sim, Cycles time, const Problem *problem);
_Noreturn void stop_at_cycle_limit(Sim *sim);
_Noreturn void stop_all_parked(Sim *sim, Cycles time);

void describe_limit(const Sim *sim, Problem *problem);
