/* Repeats a subject in many ways, on all the host's cores. */
#pragma once

#include "experiments/diagnose/subject.h"

/* Told how many reruns are done. */
typedef void Progress(size_t done, size_t total);

typedef enum {
    RERUN_TIMED,
    RERUN_PROFILED, /* Also gives each line's memory time. */
    RERUN_OBSERVED, /* Also gives the analysis, and the place of the span. */
} RerunKind;

typedef struct {
    bool wanted;
    RerunKind kind;
    Machine machine;
    Cycles max_cycles;
    ProfileOptions profile;

    /* What came of it. */
    Cycles
        cycles;  /* Inside `measure`, if there is one. 0 if the program did not come to its end. */
    Cycles idle; /* Of all CEs, in that time. */
    json_t *details;
} Rerun;

/* Does those that are wanted. `progress` may be NULL. */
void reruns_do(Subject *subject, Rerun *reruns, size_t count, Progress *progress);
void reruns_free(Rerun *reruns, size_t count);

/* These are NULL unless the rerun was of the kind that gives them. */
const json_t *rerun_memory_by_line(const Rerun *rerun);
json_t *rerun_analysis(const Rerun *rerun);
json_t *rerun_place_of_span(const Rerun *rerun);
