/* What each cause costs a run: measured by a rerun where one can remove it, and else bounded. */
#pragma once

#include "experiments/diagnose/evidence.h"

/* A cause is named if removing it would make the run this many times as fast. */
#define NOTABLE_GAIN 1.15

typedef struct {
    double gain;    /* 0 if the cause is absent, or is only a symptom or a wider form of another. */
    double speedup; /* Over one CE, with the cause removed from both runs. 0 if not known. */
    json_t *at;
    const Removal *removal; /* NULL for a bound. */
} Finding;

/* The caller owns each `at`, which may be NULL. */
void find_causes(const Evidence *evidence, Finding findings[CAUSE_COUNT]);

/* The run's own speedup over one CE, or 0 if the program does not end on one. */
double speedup_of(const Evidence *evidence);
