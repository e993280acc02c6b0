/* Simulated time: which CE acts next. One CE has the turn, and gives it up only in here. Both
 * simulated engines run this code, which is why they agree. The functions are those of sim/ce.h. */
#pragma once

#include "sim/engine/state.h"

/* CE 0 has the turn, and the others wait for theirs at time 0. */
void turns_start(Sim *sim);

/* Returns when the CE is the earliest, unless that is past the limit. */
void turns_wait(Ce *ce);

void turns_begin(Ce *ce);
Cycles turns_allowance(const Ce *ce, bool solo);
void turns_park(Ce *ce, Activity activity, Cycles until);
Cycles turns_compute(Ce *ce, Cycles cycles);

/* `target` must not be active. */
void turns_wake(const Ce *ce, CeState *target);

/* The earliest time at which any CE could still act. It does not trust the queue, since the CEs may
 * have been killed at any instruction. */
Cycles turns_time_reached(const Sim *sim);
