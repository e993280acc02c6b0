/* Searches over schedules.
 *
 * The exhaustive search tries all schedules with no preemption, then those with one, and so on.
 * Two things keep it small, and neither loses an outcome. It never goes on from a state that it has
 * been in. And it preempts a read or write only at a racing site: an instruction whose access some
 * run has seen followed by a conflicting one from another CE. Finding one restarts the search. */
#pragma once

#include "experiments/explore/outcomes.h"
#include "support/word_map.h"

#define ANY_PREEMPTIONS INT64_MAX

typedef enum {
    COVERED_ALL,
    COVERED_TO_BOUND, /* All schedules with at most `preemptions`. */
    COVERED_SOME,
} Coverage;

typedef struct {
    int64_t preemptions;
    int64_t most_runs;
    bool stop_at_fault;
    void (*progress)(const Trials *trials); /* Called after each run; may be NULL. */
} Bounds;

typedef struct {
    Coverage coverage;
    int64_t preemptions_covered; /* -1 if not even the schedules without any were. */
    WordMap racing_sites;
    WordMap reaching_sites; /* Those of the later, conflicting accesses. */
} Findings;

void explore_exhaustively(Trials *trials, const Bounds *bounds, Findings *findings);

/* Tries `most_runs` sets of random priorities, each with up to `preemptions` changes. */
void explore_randomly(Trials *trials, const Bounds *bounds, uint64_t seed, Findings *findings);

/* Whether a step takes part in a conflict between CEs. */
bool is_contested(const Findings *findings, const LoggedStep *step);
void findings_free(Findings *findings);
