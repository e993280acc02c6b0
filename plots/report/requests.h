/* Reads the "charts" and "comparisons" of an experiment, as docs/charts.md describes them.
 * This happens before anything runs, and what draws and judges them can rely on the result. */
#pragma once

#include "plots/charts/drawing.h"
#include "plots/report/comparisons.h"
#include "support/json_file.h"

typedef struct {
    LIST(ChartRequest) charts; /* The default ones, if the experiment names none. */
    LIST(Comparison) comparisons;
} Requests;

/* Where the requests were written, for messages. All zero if there is no file. */
typedef struct {
    const char *path;
    JsonFile file;
    int charts_line;
    int comparisons_line;
} RequestSource;

/* Reads them from the header of `planned`, whose points need only their coordinates. Every
 * selector must fit those points. A failure has STATUS_USAGE and names the file and line. */
bool requests_read(Pool *pool, const Results *planned, const RequestSource *source,
                   Requests *requests, Problem *problem);
