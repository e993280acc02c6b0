/* Closes the CEs' accounts. When a run ends, some CEs are parked or behind and some have run ahead;
 * each is extended or clipped so that its activities add up to the length of the run. */
#pragma once

#include "sim/engine/state.h"

void accounts_close(const CeState *state, Cycles end, Cycles spent[ACTIVITY_COUNT]);
