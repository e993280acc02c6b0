/* Charts of results, or of one run over time. A kind of chart is a row of chart_kinds: a gnuplot
 * script in plots/gnuplot, and a feed function that writes the variables and data for it. */
#pragma once

#include "plots/charts/curves.h"
#include "plots/charts/layout.h"
#include "plots/charts/series.h"
#include "plots/data/history.h"

typedef enum {
    PICTURE_SVG,
    PICTURE_PNG,
    PICTURE_PDF,
    PICTURE_FORMAT_COUNT,
} PictureFormat;

extern const char *const chart_endings[PICTURE_FORMAT_COUNT];

typedef struct {
    const char *name;
    const char *title; /* What precedes the caption in the default title. */
    const char *axis;  /* The script of the horizontal axis; may be NULL. */
    const char *script;
    const char *quantity; /* What it shows, if that is always one quantity. */
    /* A kind has one of these three. It appends the definitions that the script needs, and those of
     * the legend (see frame.h). `y_label` is the user's own, or NULL. */
    bool (*feed)(Buffer *script, const Results *results, const char *y_label, Problem *problem);
    void (*feed_history)(Buffer *script, const History *history);
    bool (*feed_named)(Buffer *script, const Results *results, const char *names, Problem *problem);
    Axes axes;
} ChartKind;

typedef struct {
    const ChartKind *kind;
    PictureFormat format;
    const char *title; /* NULL for the default; "" for none. */
    const char *names; /* What a kind with `feed_named` shows. */
    const char *note;  /* Follows the caption. This and the rest may be NULL. */
    const char *x_label;
    const char *y_label;
    SpeedupExtras extras;
    const SeriesRequest *series; /* Drawn in place of what the kind would feed. */
    Layout layout;
} Chart;

/* NULL, and a problem that lists the kinds, when there is no such kind. */
const ChartKind *chart_kind_named(const char *name, Problem *problem);
bool chart_format_of_path(const char *path, PictureFormat *format, Problem *problem);

/* For kinds that have `feed` or `feed_named`. Appends a script that holds its own data and writes
 * the picture to standard output. */
bool chart_script(Buffer *script, const Chart *chart, const Results *results, Problem *problem);
bool chart_draw(Buffer *picture, const Chart *chart, const Results *results, Problem *problem);

/* Turns what chart_script made into NAME.gp and NAME.dat, which draw NAME.svg beside them. */
void chart_split_script(const Buffer *whole, const char *name, Buffer *script, Buffer *data);

/* For kinds that have `feed_history`. */
bool chart_draw_history(Buffer *picture, const Chart *chart, const History *history,
                        Problem *problem);
