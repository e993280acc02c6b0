/* What sim/engine/turns.c does differently when there is a chooser. */
#pragma once

#include "sim/engine/state.h"

static inline bool has_chooser(const Sim *sim) {
    return sim->chooser.choose != NULL;
}

/* Returns when the CE has been chosen, with its time brought up to the run's. */
void wait_until_chosen(Ce *ce, bool able);
