/* The data for series.gp, the chart of one quantity against any coordinate of the points. Numbers
 * give curves, and names give bars. Points that agree in all other coordinates are a series. */
#pragma once

#include "plots/data/results.h"

typedef struct {
    const char *of; /* A quantity. */
    const char *x;  /* A coordinate. */
    /* If not NULL, each value is divided by that of the point which differs from it like this. */
    const Selector *relative_to;
    const Results *whole; /* Where that point is found. It need not be on the chart. */
} SeriesRequest;

bool series_feed(Buffer *script, const Results *results, const SeriesRequest *request,
                 const char *y_label, Problem *problem);
