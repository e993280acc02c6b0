/* The mistakes for which an experiment is refused while it is planned. All have STATUS_USAGE. */
#pragma once

#include "experiments/plan/experiment.h"

/* A sample is a point with one seed. The count is over all experiments. */
bool plan_check_size(size_t sample_count, Problem *problem);

/* Adds the name of a program, machine or the like to the set `seen`, unless it is there already. */
bool plan_claim_name(json_t *seen, const char *kind, const char *name, Problem *problem);

/* What shows before planning: most oversized experiments, and a repeated condition or seed. */
bool plan_check_experiment(const Experiment *experiment, Problem *problem);

/* Whether the charts and comparisons of an experiment's file fit its planned points. */
bool plan_check_requests(const Experiment *experiment, const json_t *points, Problem *problem);
