/* Passes the turn on the host. This is all that differs between the engines `processes` and
 * `single`. */
#pragma once

#include "sim/engine/state.h"

/* Runs CE `to`, and returns when some CE hands the turn back to `from`. */
void handoff(Sim *sim, uint32_t from, uint32_t to);
