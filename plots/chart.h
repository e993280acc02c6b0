/* Charts of results. A kind of chart is a row of chart_kinds: a gnuplot script in plots/ and the
 * function that feeds it. */
#pragma once

#include "plots/results.h"

typedef enum {
    PICTURE_SVG,
    PICTURE_PNG,
    PICTURE_PDF,
    PICTURE_FORMAT_COUNT,
} PictureFormat;

typedef struct {
    const char *name;
    const char *title; /* What precedes the machine's name in the default title. */
    const char *script;
    /* Appends the definitions that the script needs, and those of the legend (see frame.h). */
    bool (*feed)(Buffer *script, const Results *results, Problem *problem);
} ChartKind;

typedef struct {
    const ChartKind *kind;
    PictureFormat format;
    const char *title; /* NULL for the default; "" for none. */
} Chart;

/* NULL, and a problem that lists the kinds, when there is no such kind. */
const ChartKind *chart_kind_named(const char *name, Problem *problem);
bool chart_format_of_path(const char *path, PictureFormat *format, Problem *problem);

/* Appends a script that holds its own data and writes the picture to standard output. */
bool chart_script(Buffer *script, const Chart *chart, const Results *results, Problem *problem);
bool chart_draw(Buffer *picture, const Chart *chart, const Results *results, Problem *problem);
