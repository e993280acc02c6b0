#include "plots/chart.h"

#include <string.h>
#include <strings.h>

#include "plots/frame.h"
#include "plots/gnuplot.h"
#include "plots/speedup.h"
#include "support/embedded.h"
#include "support/memory.h"

static const ChartKind chart_kinds[] = {
    {"speedup", "Speedup on", "plots/speedup.gp", speedup_feed},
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

/* The machine is named in the default title, and beneath any other. */
static void append_headings(Buffer *script, const Chart *chart, const Results *results) {
    Buffer caption = {0};
    if (chart->title == NULL) {
        buffer_format(&caption, "%s ", chart->kind->title);
    }
    results_append_caption(&caption, results);
    if (chart->title == NULL) {
        frame_append_headings(script, buffer_text(&caption), "");
    } else {
        frame_append_headings(script, chart->title, buffer_text(&caption));
    }
    buffer_free(&caption);
}

bool chart_script(Buffer *script, const Chart *chart, const Results *results, Problem *problem) {
    buffer_format(script, "set encoding utf8\npicture_format = \"%s\"\n", endings[chart->format]);
    append_headings(script, chart, results);
    if (!chart->kind->feed(script, results, problem)) {
        return false;
    }
    buffer_format(script, "\n%s\n%s", embedded_file("plots/frame.gp")->text,
                  embedded_file(chart->kind->script)->text);
    return true;
}

bool chart_draw(Buffer *picture, const Chart *chart, const Results *results, Problem *problem) {
    Buffer script = {0};
    const bool drawn =
        chart_script(&script, chart, results, problem) && gnuplot_run(&script, picture, problem);
    buffer_free(&script);
    return drawn;
}
