/* Measures what speeding up a line would gain, by running the program with that line's work at half
 * its price. */
#pragma once

#include "experiments/diagnose/reruns.h"

/* Adds a "gain" to the leading rows of `lines`, from profile_lines: those with the most work, and
 * those with the most of the span. */
void add_what_if(Subject *subject, const RunResult *run, json_t *lines, Progress *progress);
