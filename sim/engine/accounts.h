/* Makes each CE's activities add up to the length of the run. When a run ends, some CEs are
 * parked or behind, and their last activity is extended. Others have run ahead, and the excess
 * is cut off. */
#pragma once

#include "sim/engine/state.h"

void accounts_close(const CeState *state, Cycles end, Cycles spent[ACTIVITY_COUNT]);
