/* Plans to and from the JSON of points/plan.json, which has all that `paisim merge` needs:
 *
 *   command      the command that remakes the results
 *   suite        its title and description; absent for a lone experiment
 *   runs         {key, experiment, curve, ces, seed, sequential} for each run
 *   experiments  {name, points, about}, where `about` is the header of its results.json
 *
 * A point is {names, cycle_ns, expect, runs, baselines, diagnosed}, whose runs are given by keys.
 * The pool owns all that is returned. */
#pragma once

#include "experiments/plan/plan.h"

/* A plan with no experiments yet. `suite` is as in Plan. */
Plan plan_empty(json_t *suite, const char *command);

/* What results.json says of the experiment as a whole. `machines` are its machines, loaded. */
json_t *results_header(Pool *pool, const Experiment *experiment, const Machine *machines);

json_t *plan_to_json(Pool *pool, const Plan *plan);

/* The timing model of all the plan's runs, which is that of the paisim that made the plan. */
int64_t plan_model(const Plan *plan);

/* Returns false if the JSON is not a plan. The plan points into it. */
bool plan_from_json(Pool *pool, json_t *json, Plan *plan);
