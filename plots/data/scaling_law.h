/* Fits a law of scaling to a speedup curve. On n CEs, Gunther's Universal Scalability Law gives
 *
 *     scale * n / (1 + contention * (n - 1) + coherence * n * (n - 1))
 *
 * and Amdahl's law is the case without coherence. A fit only describes points that were measured.
 */
#pragma once

#include "plots/data/results.h"

typedef enum {
    LAW_NONE,
    LAW_AMDAHL,
    LAW_USL,
} ScalingLaw;

#define SCALING_LAW_NAMES "none|amdahl|usl"

typedef struct {
    double scale;      /* The speedup on 1 CE, or 1 if the curve has no such point. Not fitted. */
    double contention; /* From 0 to 1. Amdahl's serial fraction. */
    double coherence;  /* From 0 to 1. */
} Fit;

typedef struct {
    double ces;
    double speedup;
} Speedup;

typedef LIST(Speedup) Speedups;

/* The parameters with the least sum of squared errors in speedup. Each of them needs a point on
 * more than 1 CE; with fewer this returns false. */
bool scaling_law_fit(ScalingLaw law, Speedups points, Fit *fit);

/* As "Amdahl fit: σ=0.05". */
const char *scaling_law_describe(Pool *pool, ScalingLaw law, Fit fit);
