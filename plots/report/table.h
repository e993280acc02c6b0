/* Results as a table with a row per point. One list of columns serves every format, but CSV has
 * more of them, and more digits. With several seeds, values are means. */
#pragma once

#include "plots/data/results.h"
#include "plots/report/grid.h"

void table_append(Buffer *out, const Results *results, GridFormat format);

/* The table that papers print: a row for each program, and a column for each number of CEs. It has
 * speedups, or times if there is no baseline. Appends nothing for a single number of CEs. */
void table_append_by_ces(Buffer *out, const Results *results, GridFormat format);
