/* The native engine: CEs run free, one mutex makes ordered operations exclude each other, and time
 * is the wall clock's, in cycles. The functions are those of sim/ce.h. */
#pragma once

#include "sim/engine/state.h"

/* Short enough that an interrupt is noticed within microseconds. */
enum {
    NATIVE_ALLOWANCE = 10000
};

void native_start(Sim *sim);
Cycles native_now(const Sim *sim);
void native_begin_activity(Ce *ce, Activity activity);
void native_park(Ce *ce, Activity activity, Cycles until);
Cycles native_compute(const Ce *ce, Cycles cycles);

/* `target` must be parked. */
void native_wake(CeState *target);
