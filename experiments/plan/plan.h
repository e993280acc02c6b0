/* The runs that a study comes to, and the points that are made of them. Both follow from the study
 * alone, in the order program, machine, condition, varied values, CEs, seed. */
#pragma once

#include "experiments/plan/experiment.h"
#include "experiments/plan/planned_run.h"

/* The outline is all that it takes to make results from outcomes, and is saved as plan.json:
 *   command      the command that remakes the results
 *   suite        title and description; absent for a lone experiment
 *   runs         {key, experiment, curve, ces, seed, sequential} for each run, as first used
 *   experiments  {name, about, points}, where `about` is as in Results
 *
 * A point is {names, cycle_ns, expect, runs, baselines}: the members that name it in results.json,
 * and for each seed the key of its run and that of its baseline. */
typedef struct {
    json_t *outline;
    PlannedRun *runs; /* No two have the same key. */
    size_t run_count;
    /* From key to index. Freeing it early would leave holes all over the heap, and every forked run
     * would copy the pages of those that it fills. */
    json_t *run_index;
} Plan;

/* Reads the programs and checks every machine, so that no mistake shows only after a long wait.
 * The caller frees `plan` even on failure, which has STATUS_USAGE. */
bool plan_create(const Study *study, const char *command, Plan *plan, Problem *problem);
void plan_free(Plan *plan);
