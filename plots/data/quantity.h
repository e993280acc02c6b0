/* What can be measured at a point, by name: `speedup`, `efficiency`, `measured_seconds`, a numeric
 * statistic such as `lock_waits.heap`, or `figures.NAME` for a number that the program reported.
 * Statistics are looked up by name, so charts and tables can show any that a run has. */
#pragma once

#include "plots/data/results.h"
#include "support/texts.h"

#define FIGURE_PREFIX "figures."

/* Over the point's seeds. */
typedef struct {
    double mean;
    double least;
    double most;
} Spread;

/* All NaN when the point is NULL, failed, or lacks the quantity under any of its seeds. */
Spread quantity_at(const Point *point, const char *name);
Spread spread_scaled(Spread spread, double factor);

/* Whether one run has the quantity, which must need no baseline. */
bool quantity_is_in(const json_t *stats, const char *name);

/* The names of the figures that any point has, with `prefix` before each. */
Texts quantity_figures(Pool *pool, const Results *results, const char *prefix);

/* Says that no point has the quantity, and lists those that they have, with `figure_prefix` before
 * the names of figures. Always returns false. */
bool quantity_refuse(const Results *results, const char *name, const char *figure_prefix,
                     Problem *problem);

bool quantity_needs_baseline(const char *name);
