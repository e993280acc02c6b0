/* Makes one run of a sweep, and decides whether a stored run need be made again.
 * Both work on an outcome's stored form, which outcome.h describes. */
#pragma once

#include "experiments/plan/planned_run.h"
#include "interp/run.h"

/* The request for the run, without its standard streams. */
RunRequest measure_request(const PlannedRun *run);

/* Forks, and returns a new object. The program reads an empty input. */
json_t *measure_run(const PlannedRun *run);

/* A new object for a run that the host failed to make. */
json_t *measure_lost(const char *error);

/* Whether making the run again would give this outcome. */
bool measure_is_current(const json_t *outcome, const PlannedRun *run);
