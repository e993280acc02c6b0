/* Carries out a plan. What comes of it does not depend on how many runs went on at once. */
#pragma once

#include "experiments/plan/plan.h"

typedef struct {
    const char *folder;
    size_t workers;
    size_t shard; /* From 0. */
    size_t shard_count;
    void (*show_progress)(size_t done, size_t total); /* May be NULL. Starts with 0 done. */
} SweepOptions;

typedef struct {
    json_t *outcomes; /* By key. */
    size_t reused;
    size_t made;
} Sweep;

/* Whether the run with this index belongs to the shard. */
bool sweep_has_run(const SweepOptions *options, size_t run);

/* Makes those runs of the shard whose outcomes the folder lacks, and saves each as it ends. Stops
 * early if one cannot be saved. The caller releases the outcomes even then. */
bool sweep_run(const Plan *plan, const SweepOptions *options, Sweep *sweep, Problem *problem);
