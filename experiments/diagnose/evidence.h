/* The runs from which a diagnosis is made: the subject itself, and its reruns. */
#pragma once

#include "experiments/diagnose/removals.h"
#include "experiments/diagnose/reruns.h"

/* Indices of `reruns`. The longest come first, so that the host's cores finish together. */
enum {
    WITH_EAGER_FUTURES, /* Under a lazy policy, this shows the program's own span. */
    ON_ONE_CE,
    AS_SERIAL_PROGRAM,
    FIRST_REMOVAL,
    FIRST_REMOVAL_ON_ONE_CE = FIRST_REMOVAL + REMOVAL_COUNT,
    RERUN_COUNT = FIRST_REMOVAL_ON_ONE_CE + REMOVAL_COUNT,
};

typedef struct {
    const Machine *machine;
    const RunResult *run;
    json_t *analysis;
    Rerun *reruns;
} Evidence;

/* Makes the reruns that the first run's results call for. Free them with reruns_free. */
Rerun *gather_reruns(Subject *subject, const RunResult *run, Progress *progress);

/* Reruns once more, with all the removals that were tried made at once. Returns the cycles, or 0 if
 * fewer than two were tried or the program did not come to its end. */
Cycles rerun_without_all(Subject *subject, const Evidence *evidence);
