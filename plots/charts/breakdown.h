/* The data for breakdown.gp: where the CEs' cycles went, as a bar per point under its curve's name.
 * Points of failed runs, and those without "per_ce" statistics, are left off. */
#pragma once

#include "plots/charts/frame.h"
#include "plots/data/results.h"

enum {
    BREAKDOWN_PARTS = 6
};

extern const Swatch breakdown_parts[BREAKDOWN_PARTS];

/* Adds up each part over the CEs of the point's first run. Returns the sum of the parts. */
double breakdown_cycles(const Point *point, double cycles[BREAKDOWN_PARTS]);

bool breakdown_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem);
