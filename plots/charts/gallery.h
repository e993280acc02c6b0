/* The charts that an experiment asks for, drawn in every format. */
#pragma once

#include "plots/charts/chart.h"

typedef struct {
    char *name;
    Buffer
        script; /* Runs on its own, beside the data. Both are empty if there is nothing to draw. */
    Buffer data;
    Buffer pictures[PICTURE_FORMAT_COUNT];
    size_t failed_points; /* Of those that it would have shown. */
    bool drawn;
    Problem problem; /* Why not. */
} Drawing;

typedef struct {
    Drawing *drawings;
    size_t count;
} Gallery;

/* The stem of the files of an item of "charts". */
const char *gallery_chart_name(const json_t *request);

/* The "charts" of the results must have passed requests_check. */
Gallery gallery_draw(const Results *results);
void gallery_free(Gallery *gallery);
