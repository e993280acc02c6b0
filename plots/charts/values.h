/* The data for values.gp: reported figures and numeric statistics against CEs, a panel for each. */
#pragma once

#include "plots/data/results.h"

/* `names` has commas between them. Each is a figure, or else a statistic such as `steals` or
 * `lock_waits.heap`. It is a problem if no point has one of them. */
bool values_feed(Buffer *script, const Results *results, const char *names, Problem *problem);
