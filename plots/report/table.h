/* Results as a table with a row per point. One list of columns serves every format, but CSV has
 * more of them, and more digits. With several seeds, values are means. */
#pragma once

#include "plots/data/results.h"
#include "plots/report/grid.h"

void table_append(Buffer *out, const Results *results, GridFormat format);
