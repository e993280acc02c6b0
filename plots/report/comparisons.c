#include "plots/report/comparisons.h"

#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "plots/data/selector.h"
#include "support/escape.h"
#include "support/memory.h"

enum {
    ALLOWANCE_PERCENT = 10
};

typedef struct {
    double simulated; /* NaN when a run failed. */
    double error;     /* In per cent of the published value or the broken bound; may be NaN. */
    bool holds;
} Verdict;

static json_t *list_of(const Results *results) {
    return json_object_get(results->about, "comparisons");
}

static const char *text_of(const json_t *comparison, const char *key) {
    const char *text = json_string_value(json_object_get(comparison, key));
    return text != NULL ? text : "";
}

static double number_or(const json_t *object, const char *key, double otherwise) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

static double simulate(const json_t *comparison, const Results *results) {
    json_t *where = json_object_get(comparison, "where");
    json_t *over = json_object_get(comparison, "over");
    const char *of = text_of(comparison, "of");
    double value = quantity_at(selector_find(results, where, NULL), of).mean;
    if (over != NULL) {
        value /= quantity_at(selector_find(results, where, over), of).mean;
    }
    value *= number_or(comparison, "scale", 1);
    return isfinite(value) ? value : (double)NAN;
}

static double percent_off(double value, double target) {
    return target != 0 ? 100 * (value - target) / fabs(target) : (double)NAN;
}

static Verdict judge(const json_t *comparison, const Results *results) {
    const json_t *published = json_object_get(comparison, "published");
    const double value = simulate(comparison, results);
    if (json_is_number(published)) {
        const double target = json_number_value(published);
        const double error = percent_off(value, target);
        return (Verdict){value, error, value == target || fabs(error) <= ALLOWANCE_PERCENT};
    }
    const double low = number_or(published, "from", number_or(published, "above", -HUGE_VAL));
    const double high = number_or(published, "to", number_or(published, "below", HUGE_VAL));
    const bool closed = json_object_get(published, "from") != NULL;
    const bool holds = closed ? low <= value && value <= high : low < value && value < high;
    return (Verdict){value, holds ? (double)NAN : percent_off(value, value <= low ? low : high),
                     holds};
}

static void append_published(Buffer *cell, const json_t *published) {
    if (json_is_number(published)) {
        coordinate_append(cell, published);
    } else if (json_object_get(published, "from") != NULL) {
        coordinate_append(cell, json_object_get(published, "from"));
        buffer_append_text(cell, " to ");
        coordinate_append(cell, json_object_get(published, "to"));
    } else {
        const char *side = json_object_get(published, "below") != NULL ? "below" : "above";
        buffer_format(cell, "%s ", side);
        coordinate_append(cell, json_object_get(published, side));
    }
}

static void add_row(Grid *grid, const json_t *comparison, const Results *results, bool exact) {
    const Verdict verdict = judge(comparison, results);
    grid_cell(grid, text_of(comparison, "label"));
    grid_cell(grid, text_of(comparison, "role"));
    append_published(grid_cell(grid, ""), json_object_get(comparison, "published"));
    Buffer *cell = grid_cell(grid, "");
    if (!isnan(verdict.simulated) && exact) {
        buffer_format(cell, "%.9g", verdict.simulated);
    } else if (!isnan(verdict.simulated)) {
        text_append_rounded(cell, verdict.simulated);
    }
    grid_cell(grid, text_of(comparison, "unit"));
    cell = grid_cell(grid, "");
    if (!isnan(verdict.error)) {
        buffer_format(cell, exact ? "%.3f" : "%+.1f%%", verdict.error);
    }
    const char *otherwise = isnan(verdict.simulated) ? "no value" : "misses";
    grid_cell(grid, verdict.holds ? "holds" : otherwise);
    if (!verdict.holds) {
        grid_mark_failed(grid);
    }
}

size_t comparisons_count(const Report *reports, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += json_array_size(list_of(reports[i].results));
    }
    return total;
}

static bool any_has_note(const Report *reports, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const json_t *list = list_of(reports[i].results);
        for (size_t j = 0; j < json_array_size(list); j++) {
            if (text_of(json_array_get(list, j), "note")[0] != '\0') {
                return true;
            }
        }
    }
    return false;
}

void comparisons_append(Buffer *out, const Report *reports, size_t count, GridFormat format) {
    const bool exact = format == GRID_CSV;
    const bool noted = exact || any_has_note(reports, count);
    Grid grid = {0};
    if (reports[0].name != NULL) {
        grid_heading(&grid, "experiment", true);
    }
    grid_heading(&grid, exact ? "label" : "comparison", true);
    grid_heading(&grid, "role", true);
    grid_heading(&grid, "published", false);
    grid_heading(&grid, "simulated", false);
    grid_heading(&grid, "unit", true);
    grid_heading(&grid, exact ? "error_percent" : "error", false);
    grid_heading(&grid, "verdict", true);
    if (noted) {
        grid_heading(&grid, "note", true);
    }
    for (size_t i = 0; i < count; i++) {
        const json_t *list = list_of(reports[i].results);
        for (size_t j = 0; j < json_array_size(list); j++) {
            if (reports[0].name != NULL) {
                grid_cell(&grid, reports[i].name);
            }
            add_row(&grid, json_array_get(list, j), reports[i].results, exact);
            if (noted) {
                grid_cell(&grid, text_of(json_array_get(list, j), "note"));
            }
        }
    }
    grid_finish(out, &grid, format);
}

void comparisons_append_tally(Buffer *out, const Report *reports, size_t count) {
    static const char *const roles[] = {"fitted", "predicted"};
    const char *lead = "Of the values, ";
    for (size_t role = 0; role < COUNT_OF(roles); role++) {
        size_t total = 0;
        size_t held = 0;
        for (size_t i = 0; i < count; i++) {
            const json_t *list = list_of(reports[i].results);
            for (size_t j = 0; j < json_array_size(list); j++) {
                const json_t *comparison = json_array_get(list, j);
                const bool counts = strcmp(text_of(comparison, "role"), roles[role]) == 0;
                total += counts;
                held += counts && judge(comparison, reports[i].results).holds;
            }
        }
        if (total > 0) {
            buffer_format(out, "%s%zu of %zu %s", lead, held, total, roles[role]);
            lead = " and ";
        }
    }
    buffer_append_text(out, " hold.");
}

bool comparisons_check_quantities(const Results *results, Problem *problem) {
    const json_t *list = list_of(results);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *comparison = json_array_get(list, i);
        const char *of = text_of(comparison, "of");
        const Point *point = selector_find(results, json_object_get(comparison, "where"), NULL);
        /* A missing speedup is a failed baseline, which is reported as such. */
        if (point != NULL && point->status == 0 && !quantity_needs_baseline(of) &&
            isnan(quantity_at(point, of).mean)) {
            Problem cause;
            quantity_refuse(&(Results){.points = &(Point){.stats = point->stats}, .count = 1}, of,
                            FIGURE_PREFIX, &cause);
            return problem_set(problem, cause.status, "comparison '%s': %s",
                               text_of(comparison, "label"), cause.text);
        }
    }
    return true;
}
