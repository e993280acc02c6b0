/* What sim/engine/turns.c does differently when there is a director. */
#pragma once

#include "sim/engine/state.h"

static inline bool is_directed(const Sim *sim) {
    return sim->director.choose != NULL;
}

/* Returns when the CE has been chosen, with its time brought up to the run's. */
void directed_wait(Ce *ce, bool able);

Cycles directed_allowance(const Ce *ce);
