/* Experiment files and suites, as docs/experiments.md describes them. */
#pragma once

#include "experiments/plan/experiment.h"

/* Fills an empty study, which the caller frees even on failure. That has STATUS_USAGE and names the
 * file and line. Paths in the result are relative to the working directory. */
bool experiment_file_read(const char *path, Study *study, Problem *problem);
