/* How the rest of sim/ tells a spinning CE that its next lap may differ from the last. */
#pragma once

#include "sim/atomics.h"
#include "sim/engine/state.h"

/* `ce` has changed something that `target` can see. */
void disturb(const Ce *ce, CeState *target);

/* Without private caches, nothing says who reads what. So the writes of a turn disturb every CE. */
static inline void announce_writes(Ce *ce) {
    CeState *state = ce_state(ce);
    if (ce->writes != state->writes_announced && !has_private_caches(&ce->sim->hardware)) {
        state->writes_announced = ce->writes;
        atomic_wake_all(ce);
    }
}

/* When a spinning CE that `ce` wakes now goes on: at the start of its next lap. */
Cycles next_lap_at(const Ce *ce, const CeState *target);

/* Call it when no CE waits for the turn. If one is spinning, it is woken to report that. */
void wake_stuck_spinner(const Ce *ce);
