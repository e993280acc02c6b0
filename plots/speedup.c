#include "plots/speedup.h"

#include <stdlib.h>
#include <string.h>

#include "plots/frame.h"
#include "support/memory.h"

enum {
    FEWEST_CES_FOR_LOGARITHMS = 32
};

static void append_ranges(Buffer *script, const Results *results) {
    uint32_t most_ces = 2;
    double least_speedup = 1;
    double most_speedup = 1;
    bool doubling = true;
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        most_ces = point->ces > most_ces ? point->ces : most_ces;
        doubling = doubling && (point->ces & (point->ces - 1)) == 0;
        most_speedup = point->speedup > most_speedup ? point->speedup : most_speedup;
        if (point->speedup > 0 && point->speedup < least_speedup) {
            least_speedup = point->speedup;
        }
    }
    buffer_format(script, "most_ces = %u\nleast_speedup = %e\nmost_speedup = %e\n", most_ces,
                  least_speedup, most_speedup);
    /* On linear axes, most of 1, 2, 4 ... 256 would crowd into a corner. */
    buffer_format(script, "logarithmic = %d\n", doubling && most_ces >= FEWEST_CES_FOR_LOGARITHMS);
}

/* File names that are not UTF-8 can give two curves the same name. */
static bool continues_curve(const Point *previous, const Point *point) {
    return strcmp(previous->curve, point->curve) == 0 && previous->ces < point->ces;
}

bool speedup_feed(Buffer *script, const Results *results, Problem *problem) {
    const char **names = (const char **)must_allocate(results->count + 1, sizeof *names);
    const Point *previous = NULL;
    size_t curves = 0;
    size_t points = 0;
    size_t most_points = 0;
    buffer_append_text(script, "$points << END\n");
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        if (point->speedup <= 0) {
            continue;
        }
        if (previous == NULL || !continues_curve(previous, point)) {
            buffer_append_text(script, curves > 0 ? "\n\n" : "");
            names[curves++] = point->curve;
            points = 0;
        }
        previous = point;
        points++;
        most_points = points > most_points ? points : most_points;
        buffer_format(script, "%u %.9g\n", point->ces, point->speedup);
    }
    buffer_format(script, "END\nmost_points = %zu\n", most_points);
    append_ranges(script, results);
    frame_append_legend(script, names, curves, "ideal (linear)");
    free((void *)names);
    if (curves == 0) {
        return problem_set(problem, STATUS_USAGE,
                           "there is nothing to draw: a speedup needs a run that ended well and "
                           "measured some cycles, and the same on 1 CE");
    }
    return true;
}
