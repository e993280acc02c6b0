/* One run of a sweep. Its *outcome* is an object:
 *   status, error   the exit code and, unless that is 0, the message
 *   stats, warnings if the status is 0
 *   output          {digest, start} of what it printed, if the run is checked
 *   inputs          {source, name, digest} for each thing that it asked its host
 *   build           tells this executable from others
 *   unrepeatable    true if it changed files, or asked something that `inputs` cannot hold
 *   lost            true if the host failed, so that the outcome says nothing about the program */
#pragma once

#include "experiments/plan/planned_run.h"

/* Forks. The program reads an empty input. */
json_t *outcome_measure(const PlannedRun *run);

json_t *outcome_lost(const char *error);

/* Whether making the run again would give this outcome. */
bool outcome_is_current(const json_t *outcome, const PlannedRun *run);

/* The "output" of a run that prints these bytes. Final line ends do not count. */
json_t *outcome_describe_output(const char *bytes, size_t length);
