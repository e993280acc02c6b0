/* A bound or range that is met has no error, and is left out of the median. Counting it as 0 would
 * let loose bounds hide large misses. */
#include "plots/report/accuracy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"
#include "support/texts.h"

/* Two published numbers are clearly in an order if one is this many times the other. */
static const double clear_ratio = 1.25;

typedef struct {
    size_t rows;
    size_t held;
    size_t far_off;
    size_t pairs;
    size_t ordered_pairs;
    LIST(double) errors; /* Without their signs, and ascending. */
} Accuracy;

static bool is_predicted(const Verdict *verdict) {
    return strcmp(verdict->comparison->role, "predicted") == 0;
}

/* Whether two rows give numbers for the same quantity of one experiment. */
static bool are_comparable(const Verdict *one, const Verdict *other) {
    const Comparison *a = one->comparison;
    const Comparison *b = other->comparison;
    return one->experiment == other->experiment && strcmp(a->of, b->of) == 0 &&
           a->scale == b->scale && (a->over == NULL) == (b->over == NULL) &&
           a->published.kind == PUBLISHED_NUMBER && b->published.kind == PUBLISHED_NUMBER;
}

static void count_pairs(Accuracy *accuracy, Verdicts rows) {
    FOR_EACH(lower, rows) {
        const double least = lower->comparison->published.low;
        FOR_EACH(higher, rows) {
            if (are_comparable(lower, higher) && least > 0 &&
                higher->comparison->published.low >= clear_ratio * least) {
                accuracy->pairs++;
                accuracy->ordered_pairs += lower->simulated < higher->simulated;
            }
        }
    }
}

static int compare_errors(const void *left_error, const void *right_error) {
    const double left = *(const double *)left_error;
    const double right = *(const double *)right_error;
    return (left > right) - (left < right);
}

static Accuracy accuracy_of(Pool *pool, Verdicts verdicts, const char *machine) {
    Accuracy accuracy = {0};
    Verdicts rows = {0};
    FOR_EACH(verdict, verdicts) {
        if (!is_predicted(verdict) || strcmp(verdict->machine, machine) != 0) {
            continue;
        }
        LIST_ADD(pool, rows, *verdict);
        accuracy.held += verdict->holds;
        accuracy.far_off += verdict->far_off;
        const double error = verdict_judged_error(verdict);
        if (!isnan(error)) {
            LIST_ADD(pool, accuracy.errors, fabs(error));
        }
    }
    accuracy.rows = rows.count;
    count_pairs(&accuracy, rows);
    if (accuracy.errors.count > 0) {
        qsort(accuracy.errors.items, accuracy.errors.count, sizeof(double), compare_errors);
    }
    return accuracy;
}

static void add_row(Grid *grid, const char *machine, const Accuracy *accuracy, bool exact) {
    const double *errors = accuracy->errors.items;
    const size_t count = accuracy->errors.count;
    grid_cell(grid, machine);
    buffer_format(grid_cell(grid, ""), "%zu", accuracy->rows);
    buffer_format(grid_cell(grid, ""), "%zu", accuracy->held);
    if (count > 0) {
        const double median = (errors[(count - 1) / 2] + errors[count / 2]) / 2;
        buffer_format(grid_cell(grid, ""), exact ? "%.3f" : "%.0f%%", median);
        buffer_format(grid_cell(grid, ""), exact ? "%.3f" : "%.0f%%", errors[count - 1]);
    } else {
        grid_cell(grid, "");
        grid_cell(grid, "");
    }
    buffer_format(grid_cell(grid, ""), "%zu", accuracy->far_off);
    buffer_format(grid_cell(grid, ""), "%zu", accuracy->pairs);
    buffer_format(grid_cell(grid, ""), "%zu", accuracy->ordered_pairs);
}

bool accuracy_is_known(Verdicts verdicts) {
    FOR_EACH(verdict, verdicts) {
        if (is_predicted(verdict)) {
            return true;
        }
    }
    return false;
}

void accuracy_append_table(Buffer *out, Verdicts verdicts, GridFormat format) {
    static const struct {
        const char *for_people;
        const char *for_scripts;
    } headings[] = {
        {"machine", "machine"},
        {"predicted rows", "predicted"},
        {"hold", "hold"},
        {"median error", "median_error_percent"},
        {"worst error", "worst_error_percent"},
        {"off by over 2x", "far_off"},
        {"pairs", "pairs"},
        {"in order", "pairs_in_order"},
    };
    const bool exact = format == GRID_CSV;
    Grid grid = {0};
    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        grid_heading(&grid, exact ? headings[i].for_scripts : headings[i].for_people, i == 0);
    }
    Pool pool = {0};
    TextSet machines = {0};
    FOR_EACH(verdict, verdicts) {
        if (is_predicted(verdict) && text_set_add(&pool, &machines, verdict->machine)) {
            const Accuracy accuracy = accuracy_of(&pool, verdicts, verdict->machine);
            add_row(&grid, verdict->machine, &accuracy, exact);
        }
    }
    pool_free(&pool);
    grid_finish(out, &grid, format);
}
