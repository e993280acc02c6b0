/* Each bar is a row of data that holds the running totals of its parts, in per cent. */
#include "plots/charts/breakdown.h"

#include <math.h>
#include <string.h>

#include "support/escape.h"
#include "traces/read/reader.h"

enum {
    ROW_POINTS = 15,
    LEAST_ROW_POINTS = 10,
    NAME_COLUMNS = 40,
};

/* Each has a lightness of its own, for printing in grey. */
const Swatch breakdown_parts[BREAKDOWN_PARTS] = {
    {"program work", 0x2070b0},      {"memory", 0xa8d4f0}, {"runtime overhead", 0xe09820},
    {"waiting for locks", 0x702008}, {"idle", 0xf0f0f0},   {"collection", 0x000000},
};
static const char *const keys[BREAKDOWN_PARTS] = {"work", "memory", "overhead",
                                                  "spin", "idle",   "gc"};

double breakdown_cycles(const Point *point, double cycles[BREAKDOWN_PARTS]) {
    const json_t *per_ce = json_object_get(point_stats(point), "per_ce");
    double total = 0;
    for (size_t part = 0; part < BREAKDOWN_PARTS; part++) {
        cycles[part] = 0;
        for (size_t ce = 0; ce < json_array_size(per_ce); ce++) {
            cycles[part] += fmax(0, (double)trace_count(json_array_get(per_ce, ce), keys[part]));
        }
        total += cycles[part];
    }
    return total;
}

/* Labels a curve's bars with its name, which may take several rows. Returns the next free row. */
static size_t append_name(Buffer *script, const char *name, size_t row) {
    Buffer wrapped = {0};
    text_append_wrapped(&wrapped, name, NAME_COLUMNS);
    for (char *rest = wrapped.bytes; rest != NULL; row++) {
        const char *line = strsep(&rest, "\n");
        buffer_append_text(script, "set label ");
        frame_append_string(script, line);
        buffer_format(script, " font typeface(10) front at first 1, %zu\n", row);
        buffer_format(script, "least_width = larger(least_width, %.0f * font_size(10) - 8)\n",
                      frame_text_ems(line));
    }
    buffer_free(&wrapped);
    return row;
}

bool breakdown_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem) {
    (void)y_label;
    Buffer bars = {0};
    const Point *previous = NULL;
    size_t row = 0;
    /* Reserves labels 1 and 2, which frame.gp uses for the axes. */
    buffer_append_text(script, "set label 1 ''\nset label 2 ''\nleast_width = 0\ntic_ems = 2\n");
    FOR_EACH(point, results->points) {
        double cycles[BREAKDOWN_PARTS];
        const double total = breakdown_cycles(point, cycles);
        if (total <= 0) {
            continue;
        }
        if (previous == NULL || !point_continues_curve(previous, point)) {
            row = append_name(script, point->curve, row);
            frame_begin_block(&bars, 0, point->curve);
        }
        previous = point;
        buffer_format(&bars, "%zu %u 0", row++, point->ces);
        double edge = 0;
        for (size_t part = 0; part < BREAKDOWN_PARTS; part++) {
            edge += cycles[part];
            buffer_format(&bars, " %.4f", 100 * edge / total);
        }
        buffer_append_byte(&bars, '\n');
    }
    buffer_format(script, "rows = %zu\nleast_height = %d * (rows + 0.3)\n", row, LEAST_ROW_POINTS);
    frame_begin_data(script, "row, CEs, and the edges of the parts in per cent");
    buffer_append_text(script, buffer_text(&bars));
    frame_end_data(script);
    buffer_free(&bars);
    frame_append_swatches(script, breakdown_parts, BREAKDOWN_PARTS);
    frame_append_size(script, 360, fmin(ROW_POINTS * (double)row, 4000));
    return previous != NULL ||
           problem_set(problem, STATUS_USAGE,
                       "there is nothing to draw: a breakdown needs a run that ended well, with "
                       "\"per_ce\" in its \"stats\"");
}
