/* A chart that an experiment asks for, and its drawing in every format. */
#pragma once

#include "plots/charts/chart.h"

typedef struct {
    const char *name; /* The stem of its files. */
    const char *kind_name;
    const char *law_name;
    json_t *measured; /* As it was written: a file's name, or its points. */
    Chart chart;
    SeriesRequest series;
    const Selector *where; /* The points to show; NULL for all. */
    bool show_published;   /* Asks for `series.marks`. */
} ChartRequest;

typedef struct {
    const char *name;
    /* NAME.gp and NAME.dat, from which a user can draw it again. Empty if it has no data. */
    Buffer script;
    Buffer data;
    Buffer pictures[PICTURE_FORMAT_COUNT];
    size_t failed_points; /* Of those that it would have shown. */
    bool drawn;
    Problem problem; /* Why it was not drawn. */
} Drawing;

/* The pool owns the drawing's buffers. */
Drawing drawing_make(Pool *pool, const ChartRequest *request, const Results *results);

/* Draws one picture of all the results against the coordinate `x`, which is NULL for the CEs. */
bool drawing_against(Buffer *picture, Chart chart, const char *x, const Results *results,
                     Problem *problem);
