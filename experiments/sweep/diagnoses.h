/* Finds out why a sweep's speedup curves flatten. A diagnosis becomes a member of its run's
 * outcome, and so is stored, reused and merged with it. */
#pragma once

#include "experiments/sweep/sweep.h"

typedef struct {
    size_t made;
    size_t reused;
} DiagnosisCounts;

/* Diagnoses those runs that the plan marks, that ended well and that have no diagnosis yet. It
 * cannot fail: what goes wrong becomes the "error" of the diagnosis. */
DiagnosisCounts sweep_diagnose(Pool *pool, const Plan *plan, const SweepOptions *options,
                               Outcome *outcomes);
