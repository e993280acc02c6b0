/* Makes an experiment's results from the outcomes of its runs. A sweep and a merge both do it here,
 * from the plan's outline alone, so they cannot differ. */
#pragma once

#include "plots/data/results.h"

typedef struct {
    Results results;
    int exit_code;   /* That of the first run in the plan that failed, or 0. */
    Buffer failures; /* Whole lines. Points of a curve that failed alike share a message. */
    Buffer warnings; /* Whole lines, from the first point of each curve that had any. */
} Tally;

/* `experiment` is one of the outline's. Points with a run that `outcomes` lacks are left out. */
Tally tally_gather(const json_t *experiment, const json_t *outcomes);
void tally_free(Tally *tally);
