/* Carries out a plan. What comes of it does not depend on how many runs went on at once.
 * The programs read an empty input, and their output is discarded. */
#pragma once

#include "experiments/experiment.h"
#include "plots/results.h"

typedef struct {
    size_t workers;
    void (*show_progress)(size_t done, size_t total); /* May be NULL. */
} SweepOptions;

typedef struct {
    Results results;
    int exit_code;   /* That of the first run in the plan that failed, or 0. */
    Buffer failures; /* Whole lines. Runs of a curve that failed alike share a message. */
    Buffer warnings; /* Whole lines, from the first run of each curve that had any. */
} Sweep;

Sweep sweep_run(const Plan *plan, const SweepOptions *options);
void sweep_free(Sweep *sweep);
