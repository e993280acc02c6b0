#include "plots/charts/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/charts/curves.h"
#include "plots/charts/frame.h"
#include "plots/data/quantity.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    MOST_PANELS = 12,
    PANEL_WIDTH = 250,
    PANEL_HEIGHT = 190,
    PANEL_GAP = 68,
    LEFT_MARGIN = 58,
};

typedef struct {
    const char *names[MOST_PANELS];
    size_t count;
} Panels;

/* NaN when the point has none. */
static double value_of(const Point *point, const char *name) {
    Buffer figure = {0};
    buffer_format(&figure, FIGURE_PREFIX "%s", name);
    const double value = quantity_at(point, figure.bytes).mean;
    buffer_free(&figure);
    return isnan(value) ? quantity_at(point, name).mean : value;
}

/* Cuts `text` up in place. */
static bool split_names(char *text, Panels *panels, Problem *problem) {
    char *rest = NULL;
    for (char *name = strtok_r(text, ", ", &rest); name != NULL;
         name = strtok_r(NULL, ", ", &rest)) {
        if (panels->count == MOST_PANELS) {
            return problem_set(problem, STATUS_USAGE, "--of takes at most %d names", MOST_PANELS);
        }
        panels->names[panels->count++] = name;
    }
    return panels->count > 0 || problem_set(problem, STATUS_USAGE, "--of needs a name");
}

static bool append_panel(Buffer *script, const Results *results, const char *name, size_t number,
                         Problem *problem) {
    double least = (double)NAN;
    double least_positive = (double)NAN;
    double most = (double)NAN;
    for (size_t i = 0; i < results->count; i++) {
        const double value = value_of(&results->points[i], name);
        least = fmin(least, value);
        least_positive = value > 0 ? fmin(least_positive, value) : least_positive;
        most = fmax(most, value);
    }
    if (isnan(most)) {
        Problem cause;
        quantity_refuse(results, name, "", &cause);
        return problem_set(problem, cause.status, "--of: %s", cause.text);
    }
    buffer_format(script,
                  "least[%zu] = %e\nleast_positive[%zu] = %e\nmost[%zu] = %e\nname[%zu] = ", number,
                  least, number, most > 0 ? least_positive : 1, number, most, number);
    text_append_gnuplot(script, name);
    buffer_append_byte(script, '\n');
    return true;
}

static bool append_curves(Buffer *script, const Results *results, const Panels *panels,
                          Problem *problem) {
    const char **curves = (const char **)must_allocate(results->count, sizeof *curves);
    size_t count = 0;
    frame_begin_data(script, "CEs, and a value for each panel");
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        if (i == 0 || !point_continues_curve(point - 1, point)) {
            frame_begin_block(script, count, point->curve);
            curves[count++] = point->curve;
        }
        buffer_format(script, "%u", point->ces);
        for (size_t panel = 0; panel < panels->count; panel++) {
            const double value = value_of(point, panels->names[panel]);
            if (isnan(value)) {
                buffer_append_text(script, " NaN");
            } else {
                buffer_format(script, " %.9g", value);
            }
        }
        buffer_append_byte(script, '\n');
    }
    frame_end_data(script);
    buffer_format(script, "most_points = %zu\n", count > 0 ? results->count / count : 1);
    frame_append_legend(script, curves, count, 0);
    const bool fits = frame_check_legend(curves, count, problem);
    free((void *)curves);
    return fits;
}

static void append_layout(Buffer *script, size_t count) {
    const size_t columns = count > 1 ? 2 : 1;
    const size_t rows = (count + 1) / 2;
    frame_append_size(script, (double)(columns * (PANEL_WIDTH + PANEL_GAP) - PANEL_GAP),
                      (double)(rows * (PANEL_HEIGHT + PANEL_GAP) - PANEL_GAP));
    buffer_format(script, "left_margin = %d.\n", LEFT_MARGIN);
    buffer_format(script,
                  "panels = %zu\npanel_columns = %zu\npanel_rows = %zu\npanel_gap = %d\n"
                  "array name[panels]\narray least[panels]\narray least_positive[panels]\n"
                  "array most[panels]\n",
                  count, columns, rows, PANEL_GAP);
}

bool values_feed(Buffer *script, const Results *results, const char *names, Problem *problem) {
    char *text = must_copy_text(names);
    Panels panels = {0};
    bool valid = split_names(text, &panels, problem);
    if (valid) {
        append_layout(script, panels.count);
    }
    for (size_t i = 0; valid && i < panels.count; i++) {
        valid = append_panel(script, results, panels.names[i], i + 1, problem);
    }
    if (valid) {
        curves_append_ce_range(script, results);
        valid = append_curves(script, results, &panels, problem);
    }
    free(text);
    return valid;
}
