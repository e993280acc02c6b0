/* Searches over the schedules of a program; interp/explore/schedule.h says what a schedule is.
 *
 * A preemption is a switch away from a CE that could have gone on. The exhaustive search tries all
 * schedules with no preemption, then those with one, and so on. Two rules keep it small, and
 * neither loses an outcome:
 *  - It never goes on from a state that it has been in before.
 *  - It preempts a read or write only at a racing site: an instruction whose access, in some run,
 *    was followed by a conflicting access from another CE. A new racing site restarts the search.
 */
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
    int64_t max_runs;
    bool stop_at_fault;
    void (*progress)(const Trials *trials); /* Called after each run; may be NULL. */
} Bounds;

typedef struct {
    Coverage coverage;
    int64_t preemptions_covered; /* All schedules with up to so many were tried; may be -1. */
    WordMap racing_sites;
    WordMap later_sites; /* The sites of the accesses that followed those of `racing_sites`. */
} Findings;

void explore_exhaustively(Trials *trials, const Bounds *bounds, Findings *findings);

/* Tries `max_runs` sets of random priorities, each with up to `preemptions` changes. */
void explore_randomly(Trials *trials, const Bounds *bounds, uint64_t seed, Findings *findings);

/* Whether a step takes part in a conflict between CEs. */
bool is_contested(const Findings *findings, const LoggedStep *step);
void findings_free(Findings *findings);
