/* The three charts differ only in their quantity, its unit and their reference line. */
#include "plots/charts/curves.h"

#include <math.h>

#include "plots/charts/frame.h"
#include "plots/charts/time_unit.h"
#include "plots/data/quantity.h"

enum {
    MIN_CES_FOR_LOGARITHMS = 32,
};

/* A quantity, and the factor that brings it to the unit of the axis. */
typedef struct {
    const char *name;
    double factor;
} Quantity;

typedef struct {
    const char *name;
    double parallelism;
} Curve;

typedef LIST(Curve) Curves;

static Spread value_at(const Point *point, Quantity quantity) {
    return spread_scaled(quantity_at(point, quantity.name), quantity.factor);
}

static double largest(const Results *results, Quantity quantity) {
    double most = 0;
    FOR_EACH(point, results->points) {
        most = fmax(most, value_at(point, quantity).most);
    }
    return most;
}

void curves_append_ce_range(Buffer *script, const Results *results) {
    uint32_t most_ces = 2;
    bool doubling = true;
    FOR_EACH(point, results->points) {
        most_ces = point->ces > most_ces ? point->ces : most_ces;
        doubling = doubling && (point->ces & (point->ces - 1)) == 0;
    }
    buffer_format(script, "most_ces = %u\n", most_ces);
    /* On linear axes, most of 1, 2, 4 ... 256 would crowd into a corner. */
    buffer_format(script, "logarithmic = %d\n", doubling && most_ces >= MIN_CES_FOR_LOGARITHMS);
}

static void append_ranges(Buffer *script, const Results *results, Quantity quantity) {
    const double most = largest(results, quantity);
    double least = most;
    FOR_EACH(point, results->points) {
        const double value = value_at(point, quantity).least;
        least = value > 0 ? fmin(least, value) : least;
    }
    buffer_format(script, "least = %e\nmost = %e\nspread = %d\n", least, most,
                  results_seed_count(results) > 1);
    curves_append_ce_range(script, results);
}

static Curves append_points(Pool *pool, Buffer *script, const Results *results, Quantity quantity) {
    const Point *previous = NULL;
    Curves curves = {0};
    size_t points = 0;
    size_t most_points = 0;
    frame_begin_data(script, "CEs, mean, least and most over the seeds");
    FOR_EACH(point, results->points) {
        const Spread value = value_at(point, quantity);
        if (isnan(value.mean) || value.mean <= 0) {
            continue;
        }
        if (previous == NULL || !point_continues_curve(previous, point)) {
            frame_begin_block(script, curves.count, point->curve);
            LIST_ADD(pool, curves, (Curve){point->curve, 0});
            points = 0;
        }
        Curve *curve = &curves.items[curves.count - 1];
        curve->parallelism = fmax(curve->parallelism, point->parallelism);
        previous = point;
        points++;
        most_points = points > most_points ? points : most_points;
        buffer_format(script, "%u %.9g %.9g %.9g\n", point->ces, value.mean, value.least,
                      value.most);
    }
    frame_end_data(script);
    buffer_format(script, "most_points = %zu\n", most_points);
    return curves;
}

/* `ideal` names the reference line, and may be NULL. */
static bool append_legend(Pool *pool, Buffer *script, Curves curves, const char *ideal,
                          Problem *problem) {
    Texts names = {0};
    bool bounded = false;
    buffer_format(script, "array parallelism[%zu] = [", curves.count + 1);
    FOR_EACH(curve, curves) {
        buffer_format(script, "%e, ", curve->parallelism);
        bounded |= curve->parallelism > 0;
        LIST_ADD(pool, names,
                 curve->parallelism > 0
                     ? pool_format(pool, "%s (work/span %.1f)", curve->name, curve->parallelism)
                     : curve->name);
    }
    buffer_append_text(script, "0]\n");
    LIST_ADD(pool, names, ideal);
    LIST_ADD(pool, names, "bound: min(CEs, work/span)");
    frame_append_legend(script, names.items, curves.count, ideal == NULL ? 0 : 1U + bounded);
    return frame_check_legend(names.items, curves.count, problem);
}

static bool feed(Buffer *script, const Results *results, Quantity quantity, const char *ideal,
                 Problem *problem) {
    Pool pool = {0};
    const Curves curves = append_points(&pool, script, results, quantity);
    append_ranges(script, results, quantity);
    const bool fits = append_legend(&pool, script, curves, ideal, problem);
    pool_free(&pool);
    if (!fits) {
        return false;
    }
    return curves.count > 0 ||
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
    /* A machine with an absurd length of cycle has no useful unit of time. */
    if (longest < 1e-9 || longest > 1e27) {
        frame_append_text(script, "unit_name", "cycles");
        return feed(script, results, (Quantity){"measured_cycles", 1}, NULL, problem);
    }
    const TimeUnit unit = time_unit_for(longest);
    frame_append_text(script, "unit_name", unit.name);
    return feed(script, results, (Quantity){"measured_seconds", 1e9 / unit.nanoseconds}, NULL,
                problem);
}
