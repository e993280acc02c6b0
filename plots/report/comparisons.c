/* The table for CSV has more digits than the others, and headings that suit a script. */
#include "plots/report/comparisons.h"

#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "plots/data/results_file.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    ALLOWANCE_PERCENT = 10
};

static double simulated_value(const Comparison *comparison, const Results *results) {
    double value = quantity_at(results_find(results, comparison->where, NULL), comparison->of).mean;
    if (comparison->over != NULL) {
        const Point *divisor = results_find(results, comparison->where, comparison->over);
        value /= quantity_at(divisor, comparison->of).mean;
    }
    value *= comparison->scale;
    return isfinite(value) ? value : (double)NAN;
}

static const char *machine_name(const Comparison *comparison, const Results *results) {
    const Point *point = results_find(results, comparison->where, NULL);
    const Coordinate *own = point != NULL ? coordinate_of(&point->coordinates, "machine") : NULL;
    const char *name =
        own != NULL ? own->text : json_text_at(json_array_get(results->machines, 0), "name");
    return name != NULL ? name : "";
}

/* NaN if `whole` is 0. */
static double percentage(double part, double whole) {
    return whole != 0 ? 100 * part / fabs(whole) : (double)NAN;
}

/* The value from which a row's size is measured. For a ratio it is that of no effect, unless 0 is
 * nearer: an effect of -0.9 within 10% would let 0.19 pass for 0.1. */
static double origin_of(const Comparison *comparison, double target) {
    const double effect = target - comparison->scale;
    const bool by_effect = comparison->over != NULL && effect != 0 && fabs(effect) < fabs(target);
    return by_effect ? comparison->scale : 0;
}

double verdict_judged_error(const Verdict *verdict) {
    return isnan(verdict->effect_error) ? verdict->error : verdict->effect_error;
}

Verdict comparison_judge(const Comparison *comparison, const Results *results) {
    const Published published = comparison->published;
    const double value = simulated_value(comparison, results);
    const double target = value <= published.low ? published.low : published.high;
    Verdict verdict = {
        .machine = machine_name(comparison, results),
        .comparison = comparison,
        .simulated = value,
        .error = (double)NAN,
        .effect_error = (double)NAN,
        .holds = (published.low < value && value < published.high) ||
                 (published.kind == PUBLISHED_RANGE && value == target),
    };
    if (verdict.holds) {
        return verdict;
    }
    const double origin = origin_of(comparison, target);
    verdict.error = percentage(value - target, target);
    if (origin != 0) {
        verdict.effect_error = percentage(value - target, target - origin);
    }
    const double factor = (value - origin) / (target - origin);
    verdict.far_off = factor < 0.5 || factor > 2;
    verdict.holds = published.kind == PUBLISHED_NUMBER &&
                    (value == target || fabs(verdict_judged_error(&verdict)) <= ALLOWANCE_PERCENT);
    return verdict;
}

bool comparison_check_quantity(const Comparison *comparison, const Results *results,
                               Problem *problem) {
    const Point *found = results_find(results, comparison->where, NULL);
    /* A speedup is missing only if the baseline failed, which has its own message. */
    if (found == NULL || found->status != 0 || quantity_needs_baseline(comparison->of) ||
        !isnan(quantity_at(found, comparison->of).mean)) {
        return true;
    }
    Point point = *found;
    Problem cause;
    quantity_refuse(&(Results){.points = {&point, 1}}, comparison->of, FIGURE_PREFIX, &cause);
    return problem_set(problem, cause.status, "comparison '%s': %s", comparison->label, cause.text);
}

static void append_published(Buffer *cell, Published published) {
    if (published.kind == PUBLISHED_RANGE) {
        buffer_format(cell, "%.15g to %.15g", published.low, published.high);
    } else if (published.kind == PUBLISHED_BELOW) {
        buffer_format(cell, "below %.15g", published.high);
    } else {
        buffer_format(cell, published.kind == PUBLISHED_ABOVE ? "above %.15g" : "%.15g",
                      published.low);
    }
}

/* Which columns a table has. Those that only CSV has come last, so that the others keep their
 * places. */
typedef struct {
    bool exact;
    bool effects;
    bool notes;
} Layout;

static void add_error(Grid *grid, double error, bool exact) {
    Buffer *cell = grid_cell(grid, "");
    if (!isnan(error)) {
        buffer_format(cell, exact ? "%.3f" : "%+.1f%%", error);
    }
}

static void add_row(Grid *grid, const Verdict *verdict, Layout layout) {
    const bool exact = layout.exact;
    const Comparison *comparison = verdict->comparison;
    if (verdict->experiment != NULL) {
        grid_cell(grid, verdict->experiment);
    }
    grid_cell(grid, comparison->label);
    grid_cell(grid, comparison->role);
    append_published(grid_cell(grid, ""), comparison->published);
    Buffer *cell = grid_cell(grid, "");
    if (!isnan(verdict->simulated) && exact) {
        buffer_format(cell, "%.9g", verdict->simulated);
    } else if (!isnan(verdict->simulated)) {
        text_append_rounded(cell, verdict->simulated);
    }
    grid_cell(grid, comparison->unit);
    add_error(grid, verdict->error, exact);
    if (layout.effects) {
        add_error(grid, verdict->effect_error, exact);
    }
    const char *otherwise = isnan(verdict->simulated) ? "no value" : "misses";
    grid_cell(grid, verdict->holds ? "holds" : otherwise);
    if (layout.notes) {
        grid_cell(grid, comparison->note);
    }
    if (exact) {
        add_error(grid, verdict->effect_error, exact);
        grid_cell(grid, verdict->machine);
    }
    if (!verdict->holds) {
        grid_mark_failed(grid);
    }
}

void verdicts_append_table(Buffer *out, Verdicts verdicts, GridFormat format) {
    const bool exact = format == GRID_CSV;
    Layout layout = {.exact = exact, .notes = exact};
    FOR_EACH(verdict, verdicts) {
        layout.effects |= !exact && !isnan(verdict->effect_error);
        layout.notes |= verdict->comparison->note[0] != '\0';
    }
    Grid grid = {0};
    if (verdicts.items[0].experiment != NULL) {
        grid_heading(&grid, "experiment", true);
    }
    grid_heading(&grid, exact ? "label" : "comparison", true);
    grid_heading(&grid, "role", true);
    grid_heading(&grid, "published", false);
    grid_heading(&grid, "simulated", false);
    grid_heading(&grid, "unit", true);
    grid_heading(&grid, exact ? "error_percent" : "error", false);
    if (layout.effects) {
        grid_heading(&grid, "error of effect", false);
    }
    grid_heading(&grid, "verdict", true);
    if (layout.notes) {
        grid_heading(&grid, "note", true);
    }
    if (exact) {
        grid_heading(&grid, "effect_error_percent", false);
        grid_heading(&grid, "machine", true);
    }
    FOR_EACH(verdict, verdicts) {
        add_row(&grid, verdict, layout);
    }
    grid_finish(out, &grid, format);
}

void verdicts_append_summary(Buffer *out, Verdicts verdicts) {
    static const char *const roles[] = {"fitted", "predicted"};
    const char *lead = "Of the values, ";
    for (size_t role = 0; role < COUNT_OF(roles); role++) {
        size_t total = 0;
        size_t held = 0;
        FOR_EACH(verdict, verdicts) {
            const bool counts = strcmp(verdict->comparison->role, roles[role]) == 0;
            total += counts;
            held += counts && verdict->holds;
        }
        if (total > 0) {
            buffer_format(out, "%s%zu of %zu %s", lead, held, total, roles[role]);
            lead = " and ";
        }
    }
    buffer_append_text(out, " hold.");
}
