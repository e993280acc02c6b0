#include "plots/charts/curves.h"

#include <math.h>
#include <stdlib.h>

#include "plots/charts/frame.h"
#include "plots/charts/time_unit.h"
#include "plots/data/quantity.h"
#include "support/memory.h"

enum {
    FEWEST_CES_FOR_LOGARITHMS = 32,
    MOST_REFERENCES = 2,
};

/* A named quantity in the unit of the axis. */
typedef struct {
    const char *name;
    double factor;
} Quantity;

typedef struct {
    const Point *first;
    double parallelism;
} Curve;

static Spread value_at(const Point *point, Quantity quantity) {
    return spread_scaled(quantity_at(point, quantity.name), quantity.factor);
}

static double largest(const Results *results, Quantity quantity) {
    double most = 0;
    for (size_t i = 0; i < results->count; i++) {
        most = fmax(most, value_at(&results->points[i], quantity).most);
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
        const double value = value_at(&results->points[i], quantity).least;
        least = value > 0 ? fmin(least, value) : least;
    }
    buffer_format(script, "least = %e\nmost = %e\nspread = %d\n", least, most,
                  quantity_seeds(results) > 1);
    curves_append_ce_range(script, results);
}

/* Returns the number of curves. */
static size_t append_points(Buffer *script, const Results *results, Quantity quantity,
                            Curve *curves) {
    const Point *previous = NULL;
    size_t count = 0;
    size_t points = 0;
    size_t most_points = 0;
    frame_begin_data(script, "CEs, mean, least and most over the seeds");
    for (size_t i = 0; i < results->count; i++) {
        const Point *point = &results->points[i];
        const Spread value = value_at(point, quantity);
        if (isnan(value.mean) || value.mean <= 0) {
            continue;
        }
        if (previous == NULL || !point_continues_curve(previous, point)) {
            frame_begin_block(script, count, point->curve);
            curves[count++].first = point;
            points = 0;
        }
        curves[count - 1].parallelism = fmax(curves[count - 1].parallelism, point->parallelism);
        previous = point;
        points++;
        most_points = points > most_points ? points : most_points;
        buffer_format(script, "%u %.9g %.9g %.9g\n", point->ces, value.mean, value.least,
                      value.most);
    }
    frame_end_data(script);
    buffer_format(script, "most_points = %zu\n", most_points);
    return count;
}

/* `ideal` names the reference line, and may be NULL. */
static bool append_legend(Buffer *script, const Curve *curves, size_t count, const char *ideal,
                          Problem *problem) {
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
    const bool fits = frame_check_legend(names, count, problem);
    for (size_t i = 0; i < count; i++) {
        buffer_free(&texts[i]);
    }
    free(texts);
    free((void *)names);
    return fits;
}

static bool feed(Buffer *script, const Results *results, Quantity quantity, const char *ideal,
                 Problem *problem) {
    Curve *curves = must_allocate(results->count + 1, sizeof *curves);
    const size_t count = append_points(script, results, quantity, curves);
    append_ranges(script, results, quantity);
    const bool fits = append_legend(script, curves, count, ideal, problem);
    free(curves);
    if (!fits) {
        return false;
    }
    return count > 0 ||
           problem_set(problem, STATUS_USAGE,
                       "there is nothing to draw: a point needs a run that ended well and "
                       "measured some cycles%s",
                       ideal != NULL ? ", and the same on 1 CE" : "");
}

bool speedup_feed(Buffer *script, const Results *results, Problem *problem) {
    return feed(script, results, (Quantity){"speedup", 1}, "ideal (linear)", problem);
}

bool efficiency_feed(Buffer *script, const Results *results, Problem *problem) {
    return feed(script, results, (Quantity){"efficiency", 100}, "ideal (100%)", problem);
}

bool time_feed(Buffer *script, const Results *results, Problem *problem) {
    const double longest = largest(results, (Quantity){"measured_seconds", 1e9});
    if (longest < 1e-9 || longest > 1e27) {
        frame_append_text(script, "unit_name", "cycles");
        return feed(script, results, (Quantity){"measured_cycles", 1}, NULL, problem);
    }
    const TimeUnit unit = time_unit_for(longest);
    frame_append_text(script, "unit_name", unit.name);
    return feed(script, results, (Quantity){"measured_seconds", 1e9 / unit.nanoseconds}, NULL,
                problem);
}
