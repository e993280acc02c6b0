/* The three charts differ only in their quantity, its unit and their reference line. */
#include "plots/charts/curves.h"

#include <math.h>
#include <string.h>

#include "plots/charts/axis_unit.h"
#include "plots/charts/frame.h"
#include "plots/charts/time_unit.h"
#include "plots/data/measured.h"
#include "plots/data/quantity.h"

enum {
    MIN_CES_FOR_LOGARITHMS = 32,
};

typedef struct {
    const char *name;
    const char *panel; /* NULL for a curve that is in every panel. */
    double parallelism;
    bool from_user;
    Speedups means;
} Curve;

typedef LIST(Curve) Curves;

static Spread value_at(const Point *point, AxisUnit unit) {
    return spread_scaled(quantity_at(point, unit.quantity), unit.factor);
}

static double largest(const Results *results, AxisUnit unit) {
    double most = 0;
    FOR_EACH(point, results->points) {
        most = fmax(most, value_at(point, unit).most);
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

static void append_ranges(Buffer *script, const Results *results, AxisUnit unit) {
    const double most = largest(results, unit);
    double least = most;
    FOR_EACH(point, results->points) {
        const double value = value_at(point, unit).least;
        least = value > 0 ? fmin(least, value) : least;
    }
    buffer_format(script, "least = %e\nmost = %e\nspread = %d\n", least, most,
                  results_seed_count(results) > 1);
    curves_append_ce_range(script, results);
}

static Curves append_points(Pool *pool, Buffer *script, const Results *results, AxisUnit unit) {
    const Point *previous = NULL;
    Curves curves = {0};
    size_t most_points = 0;
    frame_begin_data(script, "CEs, mean, least and most over the seeds");
    FOR_EACH(point, results->points) {
        const Spread value = value_at(point, unit);
        if (isnan(value.mean) || value.mean <= 0) {
            continue;
        }
        if (previous == NULL || !point_continues_curve(previous, point)) {
            frame_begin_block(script, curves.count, point->curve);
            LIST_ADD(pool, curves,
                     (Curve){point->curve, point->panel, .from_user = point->from_user});
        }
        Curve *curve = &curves.items[curves.count - 1];
        curve->parallelism = fmax(curve->parallelism, point->parallelism);
        previous = point;
        LIST_ADD(pool, curve->means, (Speedup){point->ces, value.mean});
        most_points = curve->means.count > most_points ? curve->means.count : most_points;
        buffer_format(script, "%u %.9g %.9g %.9g\n", point->ces, value.mean, value.least,
                      value.most);
    }
    frame_end_data(script);
    buffer_format(script, "most_points = %zu\n", most_points);
    return curves;
}

/* Adds each curve's parameters to its name too. */
static bool append_fits(Pool *pool, Buffer *script, Curves curves, ScalingLaw law,
                        Problem *problem) {
    buffer_format(script, "fitted = 1\narray fits[%zu] = [", 4 * curves.count + 1);
    FOR_EACH(curve, curves) {
        Fit fit;
        if (!scaling_law_fit(law, curve->means, &fit)) {
            return problem_set(problem, STATUS_USAGE,
                               "the fit needs %s on more than 1 CE, which '%s' lacks",
                               law == LAW_USL ? "two points" : "a point", curve->name);
        }
        buffer_format(script, "%e, %e, %e, %e, ", fit.scale, fit.contention, fit.coherence,
                      curve->means.items[curve->means.count - 1].ces);
        curve->name = pool_format(pool, "%s%s%s (%s)", curve->panel != NULL ? curve->panel : "",
                                  curve->panel != NULL ? ": " : "", curve->name,
                                  scaling_law_describe(pool, law, fit));
    }
    buffer_append_text(script, "0]\n");
    return true;
}

/* Panels count from 1, and 0 stands for all of them. */
static void append_panels(Pool *pool, Buffer *script, Curves curves, const Results *results) {
    TextSet panels = results_panels(pool, results);
    buffer_format(script, "blocks = %zu\narray panel_of[blocks + 1] = [", curves.count);
    FOR_EACH(curve, curves) {
        buffer_format(script, "%zu, ",
                      curve->panel != NULL ? text_set_index(pool, &panels, curve->panel) + 1 : 0);
    }
    buffer_append_text(script, "0]\n");
    const Texts names = panels.texts;
    if (names.count > 0) {
        buffer_format(script, "panels = %zu\narray panel_name[panels]\n", names.count);
    }
    for (size_t i = 0; i < names.count; i++) {
        frame_append_text(script, pool_format(pool, "panel_name[%zu]", i + 1), names.items[i]);
    }
}

/* Curves of one name in different panels share an entry of the legend, and so a style. */
static size_t entry_for(Pool *pool, Texts *entries, const Curve *curve) {
    const char *name = curve->parallelism > 0 ? pool_format(pool, "%s (work/span %.1f)",
                                                            curve->name, curve->parallelism)
                                              : curve->name;
    for (size_t i = 0; curve->panel != NULL && i < entries->count; i++) {
        if (strcmp(entries->items[i], name) == 0) {
            return i;
        }
    }
    LIST_ADD(pool, *entries, name);
    return entries->count - 1;
}

/* `ideal` names the reference line, and may be NULL. */
static bool append_legend(Pool *pool, Buffer *script, Curves curves, const char *ideal,
                          Problem *problem) {
    Texts names = {0};
    bool bounded = false;
    size_t simulated = 0;
    buffer_append_text(script, "array style_of[blocks + 1] = [");
    FOR_EACH(curve, curves) {
        buffer_format(script, "%zu, ", entry_for(pool, &names, curve) + 1);
        simulated = curve->from_user ? simulated : names.count;
    }
    const size_t entries = names.count;
    buffer_format(script, "1]\nuser_curves = %zu\narray parallelism[blocks + 1] = [",
                  entries - simulated);
    FOR_EACH(curve, curves) {
        buffer_format(script, "%e, ", curve->parallelism);
        bounded |= curve->parallelism > 0;
    }
    buffer_append_text(script, "0]\n");
    LIST_ADD(pool, names, ideal);
    LIST_ADD(pool, names, "bound: min(CEs, work/span)");
    frame_append_legend(script, names.items, entries, ideal == NULL ? 0 : 1U + bounded);
    return frame_check_legend(names.items, entries, problem);
}

static bool feed(Buffer *script, const Results *results, AxisUnit unit, const char *ideal,
                 ScalingLaw law, Problem *problem) {
    Pool pool = {0};
    const Curves curves = append_points(&pool, script, results, unit);
    append_ranges(script, results, unit);
    append_panels(&pool, script, curves, results);
    const bool fits = (law == LAW_NONE || append_fits(&pool, script, curves, law, problem)) &&
                      append_legend(&pool, script, curves, ideal, problem);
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

bool speedup_feed_with(Buffer *script, const Results *results, SpeedupExtras extras,
                       const char *y_label, Problem *problem) {
    const AxisUnit unit = axis_unit_choose(script, (AxisUnit){"speedup", 1, ""}, y_label);
    Pool pool = {0};
    const Results all = measured_added(&pool, results, extras.measured);
    const bool fed = feed(script, &all, unit, "ideal (linear)", extras.law, problem);
    pool_free(&pool);
    return fed;
}

bool speedup_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem) {
    return speedup_feed_with(script, results, (SpeedupExtras){0}, y_label, problem);
}

bool efficiency_feed(Buffer *script, const Results *results, const char *y_label,
                     Problem *problem) {
    const AxisUnit unit = axis_unit_choose(script, (AxisUnit){"efficiency", 100, "%"}, y_label);
    return feed(script, results, unit, "ideal (100%)", LAW_NONE, problem);
}

static AxisUnit usual_time_unit(const Results *results) {
    const double longest = largest(results, (AxisUnit){"measured_seconds", 1e9, "ns"});
    /* A machine with an absurd length of cycle has no useful unit of time. */
    if (longest < 1e-9 || longest > 1e27) {
        return (AxisUnit){"measured_cycles", 1, "cycles"};
    }
    const TimeUnit unit = time_unit_for(longest);
    return (AxisUnit){"measured_seconds", 1e9 / unit.nanoseconds, unit.name};
}

bool time_feed(Buffer *script, const Results *results, const char *y_label, Problem *problem) {
    const AxisUnit unit = axis_unit_choose(script, usual_time_unit(results), y_label);
    frame_append_text(script, "unit_name", unit.name);
    /* In the label's unit the numbers may be long. */
    buffer_append_text(script, y_label != NULL ? "left_margin = 68.\n" : "");
    return feed(script, results, unit, NULL, LAW_NONE, problem);
}
