/* Published values beside simulated ones, as the "comparisons" of an experiment ask.
 * docs/charts.md has the rule by which a row holds. */
#pragma once

#include "plots/data/results.h"
#include "plots/report/grid.h"

typedef enum {
    PUBLISHED_NUMBER, /* `low` and `high` are both the number. */
    PUBLISHED_RANGE,  /* Includes its ends. */
    PUBLISHED_BELOW,  /* A bound excludes its end, and the other end is infinite. */
    PUBLISHED_ABOVE,
} PublishedKind;

typedef struct {
    PublishedKind kind;
    double low;
    double high;
} Published;

typedef struct {
    const char *label;
    const char *role; /* "fitted" or "predicted". */
    const char *unit; /* May be "". */
    const char *note; /* May be "". */
    Published published;
    const char *of;        /* A quantity. */
    const Selector *where; /* Picks one point. */
    const Selector *over;  /* What differs in the point to divide by; NULL for none. */
    double scale;
} Comparison;

typedef struct {
    const char *experiment; /* NULL for a table that has no column of experiments. */
    const char *machine;
    const Comparison *comparison;
    double simulated;    /* NaN when a run failed. */
    double error;        /* In per cent of the published number or the broken bound; may be NaN. */
    double effect_error; /* Of a ratio, in per cent of its published effect; otherwise NaN. */
    bool holds;
    bool far_off; /* By more than a factor of two, or in the wrong direction. */
} Verdict;

typedef LIST(Verdict) Verdicts;

Verdict comparison_judge(const Comparison *comparison, const Results *results);

/* The error by which the row is judged: that of its effect, if it has one. */
double verdict_judged_error(const Verdict *verdict);

/* Fails if the comparison names a quantity that a run which ended well does not have. */
bool comparison_check_quantity(const Comparison *comparison, const Results *results,
                               Problem *problem);

/* A table with a row for each verdict, of which there must be at least one. */
void verdicts_append_table(Buffer *out, Verdicts verdicts, GridFormat format);

/* A sentence on how many of each role hold. */
void verdicts_append_summary(Buffer *out, Verdicts verdicts);
