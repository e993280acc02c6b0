/* Feeds series.gp, the chart of one quantity against any coordinate of the points. Numbers give
 * curves, and names give bars. Points that agree in all the other coordinates are a series. */
#pragma once

#include "plots/data/results.h"

typedef struct {
    const char *of;       /* A quantity. */
    const char *x;        /* A coordinate. */
    json_t *relative_to;  /* What differs in the point by which each is divided; may be NULL. */
    const Results *whole; /* Where that point is found. */
} SeriesRequest;

bool series_feed(Buffer *script, const Results *results, const SeriesRequest *request,
                 Problem *problem);
