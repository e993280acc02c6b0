/* Carries out a plan, or one shard of it. The outcomes do not depend on how many runs go on at
 * once. */
#pragma once

#include "experiments/plan/plan.h"
#include "experiments/sweep/outcome.h"

typedef struct {
    const char *folder;
    size_t parallel_runs;
    size_t shard; /* From 0. */
    size_t shard_count;
    void (*show_progress)(size_t done, size_t total); /* May be NULL. Starts with 0 done. */
} SweepOptions;

typedef struct {
    Outcome *outcomes; /* One for each of the plan's runs. */
    size_t reused;
    size_t made;
} Sweep;

/* Whether the run with this index belongs to the shard. */
bool sweep_has_run(const SweepOptions *options, size_t run);

/* Makes those runs of the shard whose outcomes the folder lacks, and saves each as it ends. Stops
 * early, and fails, if one cannot be saved, or shows that the report asks for a quantity that
 * does not exist. */
bool sweep_run(Pool *pool, const Plan *plan, const SweepOptions *options, Sweep *sweep,
               Problem *problem);
