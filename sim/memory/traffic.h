/* What the timing of locks needs from the memory model. Private to sim/. */
#pragma once

#include "sim/ce.h"

/* Adds the load of a CE that makes `accesses` while it spins from `from` to `until`. That delays
 * other users of the shared cache's banks, of the bus or, under numa, of the first node. The
 * spinning CE is charged nothing. */
void memory_add_traffic(Ce *ce, Cycles from, Cycles until, uint64_t accesses);
