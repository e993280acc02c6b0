/* Turns the outcomes of a plan's runs into its points. A sweep and a merge both do it here, so
 * their results cannot differ. */
#pragma once

#include "experiments/plan/plan.h"
#include "experiments/sweep/outcome.h"

/* Fills in the points, failures and warnings of the plan's report. Of a shard, only the failures
 * are of use. Returns the exit code of the first run in the plan that failed, or 0. */
int gather_results(Pool *pool, Plan *plan, const Outcome *outcomes);
