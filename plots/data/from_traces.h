/* Turns traces into results. Traces lie on one curve when they agree in program, arguments,
 * timing model and machine, apart from the number of CEs. */
#pragma once

#include "plots/data/results.h"

/* What the chart needs. Each includes those before it. */
typedef enum {
    WANT_TIMES,
    WANT_SPEEDUPS, /* Every curve needs a trace on 1 CE. */
    WANT_BOUNDS,   /* Each curve's last point gets its parallelism, from a second reading. */
} Wanted;

/* Every trace must be whole and of a run that ended well. There must be at least one.
 * Failures have STATUS_USAGE. */
bool results_from_traces(Pool *pool, const char *const *paths, size_t count, Wanted wanted,
                         Results *results, Problem *problem);
