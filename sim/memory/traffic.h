/* What the timing of locks needs from the memory model. Private to sim/. */
#pragma once

#include "sim/ce.h"

/* Has `accesses` by a CE that spins from `from` to `until` delay the other users of the shared
 * cache's banks, the bus or, under numa, the first node. It charges nothing. */
void memory_add_traffic(Ce *ce, Cycles from, Cycles until, uint64_t accesses);

/* What moving a lock's line from one CE to another costs, on average. */
Cycles memory_lock_transfer_cycles(const Hardware *hardware);
