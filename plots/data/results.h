/* The results of an experiment: what a sweep measures, and every table and chart shows.
 *
 * A curve is one program on one machine with one choice of settings. A point is a curve on some
 * number of CEs, and a sample is a point's run with one seed. The points of a curve are adjacent,
 * in order of CEs. Nothing in them depends on the host. A pool owns everything. */
#pragma once

#include <stdint.h>

#include "plots/data/coordinates.h"
#include "support/texts.h"

/* What speedup is measured against. */
typedef enum {
    BASELINE_ONE_CE,
    BASELINE_SEQUENTIAL,
    BASELINE_NONE,
} Baseline;

#define BASELINE_NAMES "one-ce|sequential|none"

typedef struct {
    int64_t seed;
    double speedup; /* NaN when there is none. */
    json_t *stats;  /* As --stats writes them, so that a new statistic needs no edit in plots/. */
} Sample;

typedef struct {
    const char *curve; /* The name in a legend. */
    const char *file;  /* The program's path; may be NULL. */
    Coordinates coordinates;
    uint32_t ces;
    int status;           /* The exit code of the first run that failed, or 0. */
    const char *error;    /* That run's message, or "". */
    LIST(Sample) samples; /* Empty when a run failed, or until the point is measured. */
    double measured_seconds;
    int64_t baseline_cycles; /* The mean over the seeds; 0 when there is no speedup. */
    double parallelism;      /* Work divided by span, which only `plot --bound` works out. */
    json_t *diagnosis; /* Why the curve that ends here flattens, as in results.json; may be NULL. */
    bool from_user;    /* Measured elsewhere, so its samples have only a speedup. See measured.h. */
    const char *panel; /* The heading of its panel, or NULL. See overlay.h. */
} Point;

typedef struct {
    json_t *header; /* The members of results.json that precede the points. */

    /* What is read from the header. */
    const char *title;       /* May be NULL. */
    const char *description; /* May be NULL. */
    const char *caption;     /* The machine's name, and whatever else holds for all the points. */
    int64_t model;           /* The number of the timing model. */
    Baseline baseline;
    bool wall_clock;
    LIST(int64_t) seeds; /* Empty unless there are several. */
    json_t *machines;    /* An array, each with its keys as in a machine file. */

    LIST(Point) points;
} Results;

/* Ends a point's coordinates with its number of CEs. */
void point_set_ces(Pool *pool, Point *point, uint32_t ces);

/* The statistics of the first seed, or NULL when there is no sample. */
json_t *point_stats(const Point *point);
bool point_continues_curve(const Point *previous, const Point *point);

/* The first point for which selector_picks holds, or NULL. */
const Point *results_find(const Results *results, const Selector *base, const Selector *changes);

/* The headings of the panels, in the order of their first points. */
TextSet results_panels(Pool *pool, const Results *results);

/* The most samples that any point has, and at least 1. */
size_t results_seed_count(const Results *results);
