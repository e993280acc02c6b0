/* Turn passing in a run that has a TurnChooser. It replaces the queue of sim/engine/turns.c. */
#pragma once

#include "sim/engine/state.h"

static inline bool has_chooser(const Sim *sim) {
    return sim->chooser.choose != NULL;
}

/* Returns when the CE has been chosen, with its clock moved up to the latest of any CE. `able`
 * is false for a CE that parks until it is woken. */
void wait_until_chosen(Ce *ce, bool able);
