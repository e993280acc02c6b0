/* The table for CSV has more digits than the others, and headings that suit a script. */
#include "plots/report/comparisons.h"

#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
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

Verdict comparison_judge(const Comparison *comparison, const Results *results) {
    const Published published = comparison->published;
    const double value = simulated_value(comparison, results);
    const double target = value <= published.low ? published.low : published.high;
    const double error = target != 0 ? 100 * (value - target) / fabs(target) : (double)NAN;
    if (published.kind == PUBLISHED_NUMBER) {
        const bool holds = value == target || fabs(error) <= ALLOWANCE_PERCENT;
        return (Verdict){NULL, comparison, value, error, holds};
    }
    const bool holds = (published.low < value && value < published.high) ||
                       (published.kind == PUBLISHED_RANGE && value == target);
    return (Verdict){NULL, comparison, value, holds ? (double)NAN : error, holds};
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

static void add_row(Grid *grid, const Verdict *verdict, bool exact, bool with_note) {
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
    cell = grid_cell(grid, "");
    if (!isnan(verdict->error)) {
        buffer_format(cell, exact ? "%.3f" : "%+.1f%%", verdict->error);
    }
    const char *otherwise = isnan(verdict->simulated) ? "no value" : "misses";
    grid_cell(grid, verdict->holds ? "holds" : otherwise);
    if (with_note) {
        grid_cell(grid, comparison->note);
    }
    if (!verdict->holds) {
        grid_mark_failed(grid);
    }
}

void verdicts_append_table(Buffer *out, Verdicts verdicts, GridFormat format) {
    const bool exact = format == GRID_CSV;
    bool with_notes = exact;
    FOR_EACH(verdict, verdicts) {
        with_notes |= verdict->comparison->note[0] != '\0';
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
    grid_heading(&grid, "verdict", true);
    if (with_notes) {
        grid_heading(&grid, "note", true);
    }
    FOR_EACH(verdict, verdicts) {
        add_row(&grid, verdict, exact, with_notes);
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
