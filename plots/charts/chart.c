/* A chart is one gnuplot script, put together in this order: the user's choices, text.gp, the
 * headings, the variables and data from the kind's feed function, scales.gp, margins.gp, frame.gp,
 * the script of the horizontal axis, and the kind's own. */
#include "plots/charts/chart.h"

#include <string.h>
#include <strings.h>

#include "plots/charts/breakdown.h"
#include "plots/charts/curves.h"
#include "plots/charts/frame.h"
#include "plots/charts/over_time.h"
#include "plots/charts/values.h"
#include "plots/gnuplot/gnuplot.h"
#include "support/embedded.h"
#include "support/memory.h"

static const ChartKind chart_kinds[] = {
    {"speedup", "Speedup on", "plots/gnuplot/ce_axis.gp", "plots/gnuplot/speedup.gp", "speedup",
     speedup_feed, NULL, NULL, AXES_NUMBERS},
    {"efficiency", "Efficiency on", "plots/gnuplot/ce_axis.gp", "plots/gnuplot/efficiency.gp",
     "efficiency", efficiency_feed, NULL, NULL, AXES_NUMBERS},
    {"time", "Time on", "plots/gnuplot/ce_axis.gp", "plots/gnuplot/time.gp", "measured_seconds",
     time_feed, NULL, NULL, AXES_NUMBERS},
    {"breakdown", "Cycle breakdown on", NULL, "plots/gnuplot/breakdown.gp", NULL, breakdown_feed,
     NULL, NULL, AXES_ROWS},
    {"timeline", "Timeline of", "plots/gnuplot/time_axis.gp", "plots/gnuplot/timeline.gp", NULL,
     NULL, timeline_feed, NULL, AXES_ROWS},
    {"runnable", "Processes of", "plots/gnuplot/time_axis.gp", "plots/gnuplot/runnable.gp", NULL,
     NULL, runnable_feed, NULL, AXES_OVER_TIME},
    {"value", "Measured on", "plots/gnuplot/ce_axis.gp", "plots/gnuplot/values.gp", NULL, NULL,
     NULL, values_feed, AXES_NUMBERS},
};

const char *const chart_endings[PICTURE_FORMAT_COUNT] = {
    [PICTURE_SVG] = "svg",
    [PICTURE_PNG] = "png",
    [PICTURE_PDF] = "pdf",
};

const ChartKind *chart_kind_named(const char *name, Problem *problem) {
    for (size_t i = 0; i < COUNT_OF(chart_kinds); i++) {
        if (strcasecmp(name, chart_kinds[i].name) == 0) {
            return &chart_kinds[i];
        }
    }
    Buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(chart_kinds); i++) {
        buffer_format(&names, "%s%s", i > 0 ? ", " : "", chart_kinds[i].name);
    }
    problem_set(problem, STATUS_USAGE, "there is no chart of the kind '%s'; the kinds are: %s",
                name, buffer_text(&names));
    buffer_free(&names);
    return NULL;
}

bool chart_format_of_path(const char *path, PictureFormat *format, Problem *problem) {
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot != NULL && i < COUNT_OF(chart_endings); i++) {
        if (strcasecmp(dot + 1, chart_endings[i]) == 0) {
            *format = (PictureFormat)i;
            return true;
        }
    }
    return problem_set(problem, STATUS_USAGE, "%s: a chart's name must end in .svg, .png or .pdf",
                       path);
}

/* The caption ends the default title, or goes beneath a user's title unless that is empty. This
 * frees it. */
static void begin_script(Buffer *script, const Chart *chart, Buffer *caption) {
    frame_begin(script, chart_endings[chart->format]);
    layout_append(script, &chart->layout);
    buffer_format(script, "\n%s\n", embedded_file("plots/gnuplot/text.gp")->text);
    const double width = layout_width(&chart->layout);
    if (chart->title == NULL) {
        Buffer title = {0};
        buffer_format(&title, "%s %s", chart->kind->title, buffer_text(caption));
        frame_append_headings(script, buffer_text(&title), "", width);
        buffer_free(&title);
    } else {
        frame_append_headings(script, chart->title,
                              chart->title[0] != '\0' ? buffer_text(caption) : "", width);
    }
    frame_append_text(script, "x_title", chart->x_label);
    frame_append_text(script, "y_title", chart->y_label);
    buffer_free(caption);
}

static void append_file(Buffer *script, const char *path) {
    buffer_format(script, "\n%s", path != NULL ? embedded_file(path)->text : "");
}

/* `panels` is 0 for a chart that is not divided. */
static void end_script(Buffer *script, const ChartKind *kind, size_t panels) {
    append_file(script, "plots/gnuplot/scales.gp");
    append_file(script, "plots/gnuplot/margins.gp");
    append_file(script, "plots/gnuplot/frame.gp");
    for (size_t panel = panels > 0; panel <= panels; panel++) {
        if (panel > 0) {
            buffer_format(script, "\npanel = %zu", panel);
            append_file(script, "plots/gnuplot/panel.gp");
        }
        append_file(script, kind->axis);
        append_file(script, kind->script);
    }
    buffer_append_text(script, panels > 0 ? "unset multiplot\n" : "");
}

bool chart_script(Buffer *script, const Chart *chart, const Results *results, Problem *problem) {
    static const ChartKind of_series = {.axis = "plots/gnuplot/ce_axis.gp",
                                        .script = "plots/gnuplot/series.gp"};
    const ChartKind *kind = chart->kind;
    Buffer caption = {0};
    buffer_append_text(&caption, results->caption);
    if (chart->note != NULL) {
        buffer_format(&caption, ", %s", chart->note);
    }
    if (results_seed_count(results) > 1 && (kind->quantity != NULL || chart->series != NULL)) {
        buffer_format(&caption, "; mean and range of %zu seeds", results_seed_count(results));
    }
    if (chart->series != NULL && chart->series->marks.count > 0) {
        buffer_append_text(&caption, "; the large marks are published values");
    }
    begin_script(script, chart, &caption);
    bool fed = false;
    if (chart->series != NULL) {
        fed = series_feed(script, results, chart->series, chart->y_label, problem);
    } else if (speedup_has_extras(chart->extras)) {
        fed = speedup_feed_with(script, results, chart->extras, chart->y_label, problem);
    } else if (kind->feed != NULL) {
        fed = kind->feed(script, results, chart->y_label, problem);
    } else {
        fed = kind->feed_named(script, results, chart->names, problem);
    }
    Pool pool = {0};
    end_script(script, chart->series != NULL ? &of_series : kind,
               results_panels(&pool, results).texts.count);
    pool_free(&pool);
    return fed;
}

void chart_split_script(const Buffer *whole, const char *name, Buffer *script, Buffer *data) {
    buffer_format(script, "%s", embedded_file("plots/gnuplot/alone.gp")->text);
    frame_append_text(script, "chart_name", name);
    buffer_append_text(script, "data = folder . chart_name . \".dat\"\n"
                               "set output folder . chart_name . \".\" . picture_format\n\n");
    /* Skips the first line, which sets the format, since alone.gp lets the user choose that. */
    frame_extract_data(strchr(buffer_text(whole), '\n') + 1, script, data);
}

bool chart_draw(Buffer *picture, const Chart *chart, const Results *results, Problem *problem) {
    Buffer script = {0};
    const bool drawn =
        chart_script(&script, chart, results, problem) && gnuplot_run(&script, picture, 1, problem);
    layout_declare_size(&chart->layout, picture);
    buffer_free(&script);
    return drawn;
}

bool chart_draw_history(Buffer *picture, const Chart *chart, const History *history,
                        Problem *problem) {
    Buffer caption = {0};
    Buffer script = {0};
    over_time_append_caption(&caption, history);
    begin_script(&script, chart, &caption);
    chart->kind->feed_history(&script, history);
    end_script(&script, chart->kind, 0);
    const bool drawn = gnuplot_run(&script, picture, 1, problem);
    layout_declare_size(&chart->layout, picture);
    buffer_free(&script);
    return drawn;
}
