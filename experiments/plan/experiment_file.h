/* Reads experiment files and suites, as docs/experiments.md describes them. */
#pragma once

#include "experiments/plan/experiment.h"

/* Fills an empty suite, whose paths are then relative to the working directory. A failure has
 * STATUS_USAGE and names the file and line. */
bool experiment_file_read(Pool *pool, const char *path, Suite *suite, Problem *problem);
