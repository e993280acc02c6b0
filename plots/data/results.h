/* Measured points: what a sweep makes, results.json holds, and every table and chart shows.
 *
 * A point is a JSON object, exactly as in the file (docs/experiments.md lists its members), so a
 * new statistic reaches the file without a change here. Point is a checked view of one. Points
 * with the same `curve` are adjacent, in order of `ces`. Nothing in them depends on the host. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "support/buffer.h"
#include "support/status.h"

enum {
    RESULTS_VERSION = 1,
    RESULTS_MAX_CES = 65536,
};

typedef struct {
    json_t *object; /* Owns everything below. */
    const char *curve;
    const char *program;
    const char *machine;   /* NULL unless the experiment has several. */
    const char *condition; /* NULL unless the experiment has conditions. */
    json_t *samples;   /* With several seeds, {seed, measured_cycles, speedup, stats} for each. */
    const char *error; /* "" when the run ended well. */
    json_t *settings;  /* The varied keys and their values as text; may be NULL. */
    json_t *stats;     /* May be NULL when the run failed. */
    uint32_t ces;
    int status;
    int64_t cycles;
    int64_t measured_cycles; /* Like the next two, the mean over the seeds. */
    double measured_seconds;
    double speedup;     /* 0 when there is none, because this run or its baseline failed. */
    double parallelism; /* Work divided by span; 0 unless somebody has worked it out. */
} Point;

bool point_continues_curve(const Point *previous, const Point *point);

typedef struct {
    json_t *about; /* The members of results.json other than "points". */
    Point *points;
    size_t count;
} Results;

/* Takes over `about`, and puts the format's name and version before its members. */
Results results_create(json_t *about);
void results_free(Results *results);

/* Takes over `object`. Given the measured cycles of the curve on one CE, or 0 if they are unknown,
 * it fills in the speedup, unless the object has a mean over samples. On failure the problem does
 * not say where the object came from. */
bool results_add(Results *results, json_t *object, int64_t baseline_cycles, Problem *problem);

/* The machine's name, with whatever else a reader of a chart has to know about all the points. */
void results_append_caption(Buffer *out, const Results *results);

void results_append_json(Buffer *out, const Results *results);

/* Reads a results.json. The caller frees `results` even on failure, which has STATUS_USAGE. */
bool results_read(const char *path, Results *results, Problem *problem);
