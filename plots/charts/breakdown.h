/* Feeds breakdown.gp: where the CEs' cycles went, as a bar per point under its curve's name. Points
 * of failed runs, and those without "per_ce" statistics, are left off. */
#pragma once

#include "plots/data/results.h"
#include "plots/report/grid.h"

bool breakdown_feed(Buffer *script, const Results *results, Problem *problem);

/* The same as a table. */
Grid breakdown_table(const Results *results);
