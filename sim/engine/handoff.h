/* How the host passes the turn: all that differs between `processes` and `single`. */
#pragma once

#include "sim/engine/state.h"

/* Runs CE `to`, and returns when some CE hands the turn back to `from`. */
void handoff(Sim *sim, uint32_t from, uint32_t to);
