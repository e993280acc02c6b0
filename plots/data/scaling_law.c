/* A ternary search for the contention, inside another for the coherence. The laws can be made
 * linear and solved directly, but that gives the slowest points most of the weight. */
#include "plots/data/scaling_law.h"

enum {
    SEARCH_STEPS = 70, /* Each keeps two thirds of the interval, which leaves under 1e-12. */
};

/* Smaller parameters are the search's own error. */
static const double negligible = 1e-9;

/* Each of these two gives the squared error of a fit. */
typedef double Error(Speedups points, Fit *fit);

static double error_as_it_is(Speedups points, Fit *fit) {
    double sum = 0;
    FOR_EACH(point, points) {
        const double n = point->ces;
        const double law = fit->scale * n / (1 + (fit->contention + fit->coherence * n) * (n - 1));
        sum += (law - point->speedup) * (law - point->speedup);
    }
    return sum;
}

/* Sets `parameter`, which is a field of `fit`, to its best value from 0 to 1. */
static double minimise(Error *error, Speedups points, Fit *fit, double *parameter) {
    double low = 0;
    double high = 1;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        const double third = (high - low) / 3;
        *parameter = low + third;
        const double lower_error = error(points, fit);
        *parameter = high - third;
        if (lower_error <= error(points, fit)) {
            high -= third;
        } else {
            low += third;
        }
    }
    *parameter = low < negligible ? 0 : low;
    return error(points, fit);
}

static double error_at_best_contention(Speedups points, Fit *fit) {
    return minimise(error_as_it_is, points, fit, &fit->contention);
}

bool scaling_law_fit(ScalingLaw law, Speedups points, Fit *fit) {
    *fit = (Fit){.scale = 1};
    size_t parallel_points = 0;
    FOR_EACH(point, points) {
        parallel_points += point->ces > 1;
        fit->scale = point->ces > 1 ? fit->scale : point->speedup;
    }
    if (law == LAW_USL) {
        minimise(error_at_best_contention, points, fit, &fit->coherence);
    } else {
        error_at_best_contention(points, fit);
    }
    return parallel_points >= (law == LAW_USL ? 2 : 1);
}

const char *scaling_law_describe(Pool *pool, ScalingLaw law, Fit fit) {
    Buffer text = {0};
    buffer_format(&text, "%s fit: σ=%.3g", law == LAW_USL ? "USL" : "Amdahl", fit.contention);
    if (law == LAW_USL) {
        buffer_format(&text, ", κ=%.3g", fit.coherence);
    }
    if (fit.scale != 1) {
        buffer_format(&text, ", λ=%.3g", fit.scale);
    }
    return pool_text(pool, &text);
}
