#include "plots/curves.h"

#include <math.h>
#include <stdlib.h>

#include "plots/frame.h"
#include "plots/time_unit.h"
#include "support/memory.h"

enum {
    FEWEST_CES_FOR_LOGARITHMS = 32,
    MOST_REFERENCES = 2,
};

/* 0 when the point has none. */
typedef double (*Quantity)(const Point *point);

typedef struct {
    const Point *first;
    double parallelism;
} Curve;

static double speedup_of(const Point *point) {
    return point->speedup;
}

static double efficiency_of(const Point *point) {
    return 100 * point->speedup / point->ces;
}

static double cycles_of(const Point *point) {
    return point->status == 0 ? (double)point->measured_cycles : 0;
}

/* Machines differ in the length of a cycle, so it is taken from each point's own statistics. */
static double nanoseconds_of(const Point *point) {
    const double seconds = json_number_value(json_object_get(point->stats, "seconds"));
    const bool believable = point->cycles > 0 && seconds > 1e-18 && seconds < 1e18;
    return believable ? 1e9 * seconds * cycles_of(point) / (double)point->cycles : 0;
}

static double largest(const Results *results, Quantity quantity) {
    double most = 0;
    for (size_t i = 0; i < results->count; i++) {
        most = fmax(most, quantity(&results->points[i]));
    }
    return most;
}

void curves_append_ce_range(Buffer *script, const Results *results) {
    uint32_t most_ces = 2;
    bool doubling = true;
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        most_ces = point->ces > most_ces ? point->ces : most_ces;
        doubling = doubling && (point->ces & (point->ces - 1)) == 0;
    }
    buffer_format(script, "most_ces = %u\n", most_ces);
    /* On linear axes, most of 1, 2, 4 ... 256 would crowd into a corner. */
    buffer_format(script, "logarithmic = %d\n", doubling && most_ces >= FEWEST_CES_FOR_LOGARITHMS);
}

static void append_ranges(Buffer *script, const Results *results, Quantity quantity) {
    const double most = largest(results, quantity);
    double least = most;
    for (size_t i = 0; i < results->count; i++) {
        const double value = quantity(&results->points[i]);
        least = value > 0 ? fmin(least, value) : least;
    }
    buffer_format(script, "least = %e\nmost = %e\n", least, most);
    curves_append_ce_range(script, results);
}

/* Returns the number of curves. */
static size_t append_points(Buffer *script, const Results *results, Quantity quantity,
                            Curve *curves) {
    const Point *previous = NULL;
    size_t count = 0;
    size_t points = 0;
    size_t most_points = 0;
    buffer_append_text(script, "$points << END\n");
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        if (quantity(point) <= 0) {
            continue;
        }
        if (previous == NULL || !point_continues_curve(previous, point)) {
            buffer_append_text(script, count > 0 ? "\n\n" : "");
            curves[count++].first = point;
            points = 0;
        }
        curves[count - 1].parallelism = fmax(curves[count - 1].parallelism, point->parallelism);
        previous = point;
        points++;
        most_points = points > most_points ? points : most_points;
        buffer_format(script, "%u %.9g\n", point->ces, quantity(point));
    }
    buffer_format(script, "END\nmost_points = %zu\n", most_points);
    return count;
}

/* `ideal` names the reference line, and may be NULL. */
static void append_legend(Buffer *script, const Curve *curves, size_t count, const char *ideal) {
    const char **names = (const char **)must_allocate(count + MOST_REFERENCES, sizeof *names);
    Buffer *texts = must_allocate(count + 1, sizeof *texts);
    bool bounded = false;
    buffer_format(script, "array parallelism[%zu] = [", count + 1);
    for (size_t i = 0; i < count; i++) {
        buffer_format(script, "%e, ", curves[i].parallelism);
        buffer_append_text(&texts[i], curves[i].first->curve);
        if (curves[i].parallelism > 0) {
            buffer_format(&texts[i], " (work/span %.1f)", curves[i].parallelism);
            bounded = true;
        }
        names[i] = buffer_text(&texts[i]);
    }
    buffer_append_text(script, "0]\n");
    names[count] = ideal;
    names[count + 1] = "bound: min(CEs, work/span)";
    frame_append_legend(script, names, count, ideal == NULL ? 0 : 1U + bounded);
    for (size_t i = 0; i < count; i++) {
        buffer_free(&texts[i]);
    }
    free(texts);
    free((void *)names);
}

static bool feed(Buffer *script, const Results *results, Quantity quantity, const char *ideal,
                 Problem *problem) {
    Curve *curves = must_allocate(results->count + 1, sizeof *curves);
    const size_t count = append_points(script, results, quantity, curves);
    append_ranges(script, results, quantity);
    append_legend(script, curves, count, ideal);
    free(curves);
    return count > 0 ||
           problem_set(problem, STATUS_USAGE,
                       "there is nothing to draw: a point needs a run that ended well and "
                       "measured some cycles%s",
                       ideal != NULL ? ", and the same on 1 CE" : "");
}

bool speedup_feed(Buffer *script, const Results *results, Problem *problem) {
    return feed(script, results, speedup_of, "ideal (linear)", problem);
}

bool efficiency_feed(Buffer *script, const Results *results, Problem *problem) {
    return feed(script, results, efficiency_of, "ideal (100%)", problem);
}

bool time_feed(Buffer *script, const Results *results, Problem *problem) {
    const double longest = largest(results, nanoseconds_of);
    const TimeUnit unit = longest > 0 ? time_unit_for(longest) : (TimeUnit){"cycles", 1};
    buffer_format(script, "unit = %e\nunit_name = \"%s\"\n", unit.nanoseconds, unit.name);
    return feed(script, results, longest > 0 ? nanoseconds_of : cycles_of, NULL, problem);
}
