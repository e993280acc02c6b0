/* Says what limits a program, by running it again with each plausible cause removed. */
#pragma once

#include "experiments/diagnose/reruns.h"

/* `run` and `analysis` are from subject_observe, and the program must have come to its end. Adds to
 * `analysis` what docs/analysis.md lists, and replaces its "limit" and "verdict". */
void diagnose(Subject *subject, const RunResult *run, json_t *analysis, Progress *progress);
