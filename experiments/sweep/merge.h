/* Joins the shards of a sweep. They must have the same plan, hold every run between them, and
 * agree on the runs that they share and on the files that the runs read. */
#pragma once

#include "experiments/plan/plan.h"
#include "experiments/sweep/outcome.h"

/* Start from a zeroed one. */
typedef struct {
    Plan plan;
    Outcome *outcomes; /* One for each of the plan's runs. */
    size_t missing;
    size_t mismatched;
    Buffer faults; /* A line for each of the first such runs. The caller frees it. */
} Merge;

/* Failures have STATUS_USAGE. */
bool merge_read(Pool *pool, const char *const *shards, size_t count, Merge *merge,
                Problem *problem);

/* Stores the plan and the outcomes in the folder, so that a sweep into it can resume. */
bool merge_save(Pool *pool, const Merge *merge, const char *folder, Problem *problem);
