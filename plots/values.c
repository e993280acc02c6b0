#include "plots/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/curves.h"
#include "plots/frame.h"
#include "plots/text.h"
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
    const json_t *value = json_object_get(json_object_get(point->stats, "figures"), name);
    if (value == NULL) {
        const size_t length = strcspn(name, ".");
        value = json_object_getn(point->stats, name, length);
        value = name[length] == '.' ? json_object_get(value, name + length + 1) : value;
    }
    return point->status == 0 && json_is_number(value) ? json_number_value(value) : (double)NAN;
}

static void gather_names(json_t *names, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if (json_is_number(value)) {
            json_object_set(names, key, value);
        }
    }
}

static bool refuse_name(const Results *results, const char *name, Problem *problem) {
    json_t *names = json_object();
    for (size_t i = 0; i < results->count; i++) {
        gather_names(names, json_object_get(results->points[i].stats, "figures"));
        gather_names(names, results->points[i].stats);
    }
    Buffer list = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(names, key, value) {
        buffer_format(&list, "%s%s", list.length > 0 ? ", " : "; there are: ", key);
    }
    problem_set(problem, STATUS_USAGE,
                "--of: no run that ended well has a figure or statistic '%s'%s", name,
                buffer_text(&list));
    buffer_free(&list);
    json_decref(names);
    return false;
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
        return refuse_name(results, name, problem);
    }
    buffer_format(script,
                  "least[%zu] = %e\nleast_positive[%zu] = %e\nmost[%zu] = %e\nname[%zu] = ", number,
                  least, number, most > 0 ? least_positive : 1, number, most, number);
    text_append_gnuplot(script, name);
    buffer_append_byte(script, '\n');
    return true;
}

static void append_curves(Buffer *script, const Results *results, const Panels *panels) {
    const char **curves = (const char **)must_allocate(results->count, sizeof *curves);
    size_t count = 0;
    buffer_append_text(script, "$points << END\n");
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        if (i == 0 || !point_continues_curve(point - 1, point)) {
            buffer_append_text(script, count > 0 ? "\n\n" : "");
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
    buffer_format(script, "END\nmost_points = %zu\n", count > 0 ? results->count / count : 1);
    frame_append_legend(script, curves, count, 0);
    free((void *)curves);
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
        append_curves(script, results, &panels);
    }
    free(text);
    return valid;
}
