/* A plan: the runs that some experiments need, and the points that will be made of them. Both
 * follow from the experiments alone, in the order program, machine, condition, varied values, CEs,
 * seed. So every shard of a sweep makes the same plan.
 *
 *     the report's points    fib on 1 CE     fib on 2 CEs    fib on 4 CEs
 *     Plan.points            run 0, base 0   run 1, base 0   run 2, base 0
 *     Plan.runs              0: 1 CE         1: 2 CEs        2: 4 CEs
 */
#pragma once

#include "experiments/plan/experiment.h"
#include "experiments/plan/planned_run.h"
#include "plots/report/report.h"

/* For each seed, an index into Plan.runs. */
typedef LIST(size_t) RunIndices;

/* How a point is measured. */
typedef struct {
    RunIndices runs;
    RunIndices baselines; /* Empty if the experiment has no baseline. */
    double cycle_ns;
    const char *expect; /* The output that each of these runs must print; may be NULL. */
    bool is_diagnosed;  /* The report is to say why the curve that ends here flattens. */
} PlannedPoint;

typedef struct {
    Report report;             /* Its points have no measurements until gather.c adds them. */
    json_t *suite;             /* Suite.as_given, for plan.json. */
    LIST(PlannedPoint) points; /* One for each point of the report, section after section. */
    LIST(PlannedRun) runs;     /* A run that several points need is here once. */
} Plan;

/* Reads the programs and checks every machine, chart and comparison, so that no mistake shows only
 * after a long wait. Each experiment must have a machine and a seed. Failures have STATUS_USAGE. */
bool plan_create(Pool *pool, const Suite *suite, const char *command, Plan *plan, Problem *problem);
