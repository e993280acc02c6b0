/* Finds a misspelt "of" early in a sweep. Only a run shows which quantities there are, so the runs
 * that can tell are made first. */
#pragma once

#include "experiments/plan/plan.h"
#include "experiments/sweep/outcome.h"

/* The quantity of one chart or comparison, and the runs that show whether it exists. */
typedef struct {
    const char *place; /* Names the chart or comparison. */
    const char *of;
    RunIndices runs; /* For each program, that of the first point that is asked for. */
    bool is_chart;   /* If so, it is enough that any of its points has the quantity. */
} Trial;

typedef LIST(Trial) Trials;

Trials trials_plan(Pool *pool, const Plan *plan);
bool trials_need_run(Trials trials, size_t run);

/* Fails if the outcome of this run, with those before it, proves that a quantity is missing. */
bool trials_check(Trials trials, const Plan *plan, const Outcome *outcomes, size_t run,
                  Problem *problem);
