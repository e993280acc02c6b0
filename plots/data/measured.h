/* Speedups that the user measured elsewhere, to be drawn beside the simulated ones. They are kept
 * as JSON, so that an experiment's results and plans hold them and need no other file:
 *
 *     {"measured": [[1, 1.0], [2, 1.9]], "another curve": [[2, 1.7]]}
 */
#pragma once

#include "plots/data/results.h"

/* From a CSV file, as docs/charts.md describes it. A failure has STATUS_USAGE. */
bool measured_read(Pool *pool, const char *path, json_t **measured, Problem *problem);
bool measured_is_valid(json_t *measured);

/* The results with a curve added for each name. Repeats of a number of CEs are a point's samples.
 * A curve that is named after a panel goes in that one.
 */
Results measured_added(Pool *pool, const Results *results, json_t *measured);
