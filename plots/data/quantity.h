/* What can be measured at a point, by name: `speedup`, `efficiency`, `measured_seconds`, a numeric
 * statistic such as `lock_waits.heap`, or `figures.NAME`. */
#pragma once

#include "plots/data/results.h"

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

/* The most seeds that a point was run with. */
size_t quantity_seeds(const Results *results);

/* Says that no point has the quantity, and what they do have, with `figure_prefix` before the names
 * of figures. Always returns false. */
bool quantity_refuse(const Results *results, const char *name, const char *figure_prefix,
                     Problem *problem);

bool quantity_needs_baseline(const char *name);
