/* The data for series.gp, the chart of one quantity against any coordinate of the points. Numbers
 * give curves, and names give bars. Points that agree in all other coordinates are a series. */
#pragma once

#include "plots/data/results.h"

/* A value that was measured on a real machine, to be drawn beside the simulated one. */
typedef struct {
    const Selector *where; /* Picks its point. */
    double value;          /* In the quantity's own unit, or a ratio if the chart shows ratios. */
} PublishedMark;

typedef struct {
    const char *of; /* A quantity. */
    const char *x;  /* A coordinate. */
    /* If not NULL, each value is divided by that of the point which differs from it like this. */
    const Selector *relative_to;
    const Results *whole; /* Where that point is found. It need not be on the chart. */
    LIST(PublishedMark) marks;
} SeriesRequest;

bool series_feed(Buffer *script, const Results *results, const SeriesRequest *request,
                 const char *y_label, Problem *problem);
