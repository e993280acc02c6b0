/* What the runtime counts. To add a statistic, add a row to counters.def and raise the counter
 * where the thing happens, inside an ordered operation. It then appears in --stats, and from there
 * in traces and in the results of sweeps. */
#pragma once

#include <stdint.h>

typedef struct {
#define COUNTER(name) uint64_t name;
#include "interp/runtime/counters.def"
#undef COUNTER
} Counters;
