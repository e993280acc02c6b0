/* Every panel has the same curves. The data have a row for each point, and a column for each panel.
 */
#include "plots/charts/values.h"

#include <math.h>
#include <string.h>

#include "plots/charts/curves.h"
#include "plots/charts/frame.h"
#include "plots/data/quantity.h"

enum {
    MAX_PANELS = 12,
    PANEL_WIDTH = 250,
    PANEL_HEIGHT = 190,
    PANEL_GAP = 68,
    LEFT_MARGIN = 58,
};

/* The figure of this name, or else the statistic. NaN when the point has neither. */
static double value_of(const Point *point, const char *name) {
    Buffer figure = {0};
    buffer_format(&figure, FIGURE_PREFIX "%s", name);
    const double value = quantity_at(point, figure.bytes).mean;
    buffer_free(&figure);
    return isnan(value) ? quantity_at(point, name).mean : value;
}

static bool append_panel(Buffer *script, const Results *results, const char *name, size_t number,
                         Problem *problem) {
    double least = (double)NAN;
    double least_positive = (double)NAN;
    double most = (double)NAN;
    FOR_EACH(point, results->points) {
        const double value = value_of(point, name);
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
    frame_append_string(script, name);
    buffer_append_byte(script, '\n');
    return true;
}

static bool append_curves(Pool *pool, Buffer *script, const Results *results, Texts panels,
                          Problem *problem) {
    Texts curves = {0};
    frame_begin_data(script, "CEs, and a value for each panel");
    FOR_EACH(point, results->points) {
        if (point == results->points.items || !point_continues_curve(point - 1, point)) {
            frame_begin_block(script, curves.count, point->curve);
            LIST_ADD(pool, curves, point->curve);
        }
        buffer_format(script, "%u", point->ces);
        FOR_EACH(name, panels) {
            const double value = value_of(point, *name);
            if (isnan(value)) {
                buffer_append_text(script, " NaN");
            } else {
                buffer_format(script, " %.9g", value);
            }
        }
        buffer_append_byte(script, '\n');
    }
    frame_end_data(script);
    buffer_format(script, "most_points = %zu\n",
                  curves.count > 0 ? results->points.count / curves.count : 1);
    frame_append_legend(script, curves.items, curves.count, 0);
    return frame_check_legend(curves.items, curves.count, problem);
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

static bool feed(Pool *pool, Buffer *script, const Results *results, const char *names,
                 Problem *problem) {
    Texts panels = {0};
    char *rest = NULL;
    for (char *name = strtok_r(pool_format(pool, "%s", names), ", ", &rest); name != NULL;
         name = strtok_r(NULL, ", ", &rest)) {
        LIST_ADD(pool, panels, name);
    }
    if (panels.count == 0) {
        return problem_set(problem, STATUS_USAGE, "--of needs a name");
    }
    if (panels.count > MAX_PANELS) {
        return problem_set(problem, STATUS_USAGE, "--of takes at most %d names", MAX_PANELS);
    }
    append_layout(script, panels.count);
    for (size_t i = 0; i < panels.count; i++) {
        if (!append_panel(script, results, panels.items[i], i + 1, problem)) {
            return false;
        }
    }
    curves_append_ce_range(script, results);
    return append_curves(pool, script, results, panels, problem);
}

bool values_feed(Buffer *script, const Results *results, const char *names, Problem *problem) {
    Pool pool = {0};
    const bool fed = feed(&pool, script, results, names, problem);
    pool_free(&pool);
    return fed;
}
