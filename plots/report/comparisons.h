/* Published and simulated values side by side, as the "comparisons" of experiments ask.
 * A number holds if the simulated value is within 10% of it. A bound or a range has no such
 * allowance, since an ordering that is reversed by a little is still reversed. */
#pragma once

#include "plots/report/grid.h"
#include "plots/report/report.h"

size_t comparisons_count(const Report *reports, size_t count);

/* One table for all the reports. If they have names, it has a column of those. */
void comparisons_append(Buffer *out, const Report *reports, size_t count, GridFormat format);

/* A sentence on how many of each role hold. */
void comparisons_append_tally(Buffer *out, const Report *reports, size_t count);

/* It is a problem if a comparison names a quantity that runs which ended well do not have. */
bool comparisons_check_quantities(const Results *results, Problem *problem);
