#include "plots/chart.h"

#include <string.h>
#include <strings.h>

#include "plots/breakdown.h"
#include "plots/curves.h"
#include "plots/frame.h"
#include "plots/gnuplot.h"
#include "plots/over_time.h"
#include "plots/values.h"
#include "support/embedded.h"
#include "support/memory.h"

static const ChartKind chart_kinds[] = {
    {"speedup", "Speedup on", "plots/ce_axis.gp", "plots/speedup.gp", true, speedup_feed, NULL,
     NULL},
    {"efficiency", "Efficiency on", "plots/ce_axis.gp", "plots/efficiency.gp", true,
     efficiency_feed, NULL, NULL},
    {"time", "Time on", "plots/ce_axis.gp", "plots/time.gp", false, time_feed, NULL, NULL},
    {"breakdown", "Cycle breakdown on", NULL, "plots/breakdown.gp", false, breakdown_feed, NULL,
     NULL},
    {"timeline", "Timeline of", "plots/time_axis.gp", "plots/timeline.gp", false, NULL,
     timeline_feed, NULL},
    {"runnable", "Processes of", "plots/time_axis.gp", "plots/runnable.gp", false, NULL,
     runnable_feed, NULL},
    {"value", "Measured on", "plots/ce_axis.gp", "plots/values.gp", false, NULL, NULL, values_feed},
};

static const char *const endings[PICTURE_FORMAT_COUNT] = {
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
    for (size_t i = 0; dot != NULL && i < COUNT_OF(endings); i++) {
        if (strcasecmp(dot + 1, endings[i]) == 0) {
            *format = (PictureFormat)i;
            return true;
        }
    }
    return problem_set(problem, STATUS_USAGE, "%s: a chart's name must end in .svg, .png or .pdf",
                       path);
}

/* The caption is in the default title, and beneath any other. This frees it. */
static void begin_script(Buffer *script, const Chart *chart, Buffer *caption) {
    buffer_format(script, "set encoding utf8\npicture_format = \"%s\"\n", endings[chart->format]);
    if (chart->title == NULL) {
        Buffer title = {0};
        buffer_format(&title, "%s %s", chart->kind->title, buffer_text(caption));
        frame_append_headings(script, buffer_text(&title), "");
        buffer_free(&title);
    } else {
        frame_append_headings(script, chart->title, buffer_text(caption));
    }
    buffer_free(caption);
}

static void end_script(Buffer *script, const ChartKind *kind) {
    buffer_format(script, "\n%s\n%s\n%s", embedded_file("plots/frame.gp")->text,
                  kind->axis != NULL ? embedded_file(kind->axis)->text : "",
                  embedded_file(kind->script)->text);
}

bool chart_script(Buffer *script, const Chart *chart, const Results *results, Problem *problem) {
    Buffer caption = {0};
    results_append_caption(&caption, results);
    begin_script(script, chart, &caption);
    const ChartKind *kind = chart->kind;
    const bool fed = kind->feed != NULL ? kind->feed(script, results, problem)
                                        : kind->feed_named(script, results, chart->names, problem);
    if (!fed) {
        return false;
    }
    end_script(script, chart->kind);
    return true;
}

bool chart_draw(Buffer *picture, const Chart *chart, const Results *results, Problem *problem) {
    Buffer script = {0};
    const bool drawn =
        chart_script(&script, chart, results, problem) && gnuplot_run(&script, picture, problem);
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
    end_script(&script, chart->kind);
    const bool drawn = gnuplot_run(&script, picture, problem);
    buffer_free(&script);
    return drawn;
}
