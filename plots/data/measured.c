/* Columns are found by their headings, so that a column of times is never taken for speedups. */
#include "plots/data/measured.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/data/csv.h"
#include "support/words.h"

enum {
    MAX_CES = 65536,
    MAX_SPEEDUP = 1000000,
};

static const char usual_name[] = "measured";

/* Indices into a row. One that is not below `count` means that there is no such column. */
typedef struct {
    size_t count;
    size_t ces;
    size_t speedup;
    size_t name;
} Columns;

static bool is_ces(double number) {
    return number >= 1 && number <= MAX_CES && number == floor(number);
}

static bool is_speedup(double number) {
    return number >= 1.0 / MAX_SPEEDUP && number <= MAX_SPEEDUP;
}

static const char *field_at(const CsvRow *row, size_t column) {
    return column < row->fields.count ? row->fields.items[column] : "";
}

/* NaN unless the text is a number, with a decimal point or a decimal comma. */
static double number_in(Pool *pool, const char *text) {
    char *copy = pool_format(pool, "%s", text);
    char *comma = strchr(copy, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    return coordinate_from_text("", copy).number;
}

static bool is_heading(Pool *pool, const CsvRow *row) {
    FOR_EACH(field, row->fields) {
        if (!isnan(number_in(pool, *field))) {
            return false;
        }
    }
    return true;
}

static size_t column_called(const CsvRow *heading, const char *names) {
    size_t column = 0;
    while (column < heading->fields.count && choices_find(names, field_at(heading, column)) < 0) {
        column++;
    }
    return column;
}

static bool find_columns(const char *path, const CsvRow *heading, Columns *columns,
                         Problem *problem) {
    *columns = (Columns){
        .count = heading->fields.count,
        .ces = column_called(heading, "ces|cores|cpus|processors|threads|n|p"),
        .speedup = column_called(heading, "speedup"),
        .name = column_called(heading, "name|curve|program"),
    };
    return (columns->ces < columns->count && columns->speedup < columns->count) ||
           problem_set(problem, STATUS_USAGE,
                       "%s:%zu: the heading must name the columns 'ces' (or 'cores' or 'threads') "
                       "and 'speedup'; begin a title or a comment with '#'",
                       path, heading->line);
}

static bool add_row(Pool *pool, const CsvRow *row, Columns columns, json_t *measured,
                    Problem *problem) {
    if (row->fields.count > columns.count) {
        return problem_set(problem, STATUS_USAGE,
                           "there are %zu fields, not %zu; name further columns in a heading, and "
                           "put ';' between numbers that have decimal commas",
                           row->fields.count, columns.count);
    }
    const char *ces_text = field_at(row, columns.ces);
    const double ces = number_in(pool, ces_text);
    /* "1,000" could be one or a thousand. */
    const bool ambiguous = strlen(ces_text + strcspn(ces_text, ".,")) == strlen(",000");
    if (!is_ces(ces) || ambiguous) {
        return problem_set(problem, STATUS_USAGE,
                           "'%s' is not a number of CEs: write a whole number from 1 to %d",
                           ces_text, MAX_CES);
    }
    const double speedup = number_in(pool, field_at(row, columns.speedup));
    if (!is_speedup(speedup)) {
        return problem_set(problem, STATUS_USAGE,
                           "'%s' is not a speedup: write a number above 0, such as 3.5",
                           field_at(row, columns.speedup));
    }
    const char *name = field_at(row, columns.name);
    name = name[0] != '\0' ? pool_format(pool, "%s, %s", name, usual_name) : usual_name;
    if (json_object_get(measured, name) == NULL) {
        json_object_set_new(measured, name, json_array());
    }
    json_array_append_new(json_object_get(measured, name), json_pack("[if]", (int)ces, speedup));
    return true;
}

bool measured_read(Pool *pool, const char *path, json_t **measured, Problem *problem) {
    CsvRows rows;
    if (!csv_read(pool, path, &rows, problem)) {
        return false;
    }
    Columns columns = {.count = 2, .ces = 0, .speedup = 1, .name = 2};
    const bool has_heading = rows.count > 0 && is_heading(pool, &rows.items[0]);
    if (has_heading && !find_columns(path, &rows.items[0], &columns, problem)) {
        return false;
    }
    *measured = pool_json(pool, json_object());
    for (size_t i = has_heading; i < rows.count; i++) {
        Problem cause;
        if (!add_row(pool, &rows.items[i], columns, *measured, &cause)) {
            return problem_set(problem, cause.status, "%s:%zu: %s", path, rows.items[i].line,
                               cause.text);
        }
    }
    return json_object_size(*measured) > 0 ||
           problem_set(problem, STATUS_USAGE,
                       "%s has no points: write a row for each, with its CEs and speedup", path);
}

static double number_at(const json_t *pair, size_t index) {
    return json_number_value(json_array_get(pair, index));
}

bool measured_is_valid(json_t *measured) {
    bool valid = json_object_size(measured) > 0;
    const char *name = NULL;
    json_t *pairs = NULL;
    json_object_foreach(measured, name, pairs) {
        valid = valid && json_array_size(pairs) > 0;
        for (size_t i = 0; valid && i < json_array_size(pairs); i++) {
            const json_t *pair = json_array_get(pairs, i);
            valid = json_array_size(pair) == 2 && is_ces(number_at(pair, 0)) &&
                    is_speedup(number_at(pair, 1));
        }
    }
    return valid;
}

static int by_ces(const void *left, const void *right) {
    const Point *a = left;
    const Point *b = right;
    return (a->ces > b->ces) - (a->ces < b->ces);
}

static const char *panel_for(Pool *pool, const Results *results, const char *name) {
    FOR_EACH(point, results->points) {
        if (point->panel != NULL &&
            strcmp(name, pool_format(pool, "%s, %s", point->panel, usual_name)) == 0) {
            return point->panel;
        }
    }
    return NULL;
}

static void add_curve(Pool *pool, Results *results, const char *name, const json_t *pairs) {
    const char *panel = panel_for(pool, results, name);
    name = panel != NULL ? usual_name : name;
    const size_t first = results->points.count;
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        const json_t *pair = json_array_get(pairs, i);
        const uint32_t ces = (uint32_t)number_at(pair, 0);
        size_t place = first;
        while (place < results->points.count && results->points.items[place].ces != ces) {
            place++;
        }
        if (place == results->points.count) {
            LIST_ADD(pool, results->points,
                     (Point){name, .panel = panel, .ces = ces, .from_user = true});
        }
        Point *point = &results->points.items[place];
        LIST_ADD(pool, point->samples, (Sample){.speedup = number_at(pair, 1)});
    }
    if (results->points.count > first) {
        qsort(results->points.items + first, results->points.count - first, sizeof(Point), by_ces);
    }
}

Results measured_added(Pool *pool, const Results *results, json_t *measured) {
    Results all = *results;
    all.points.items = NULL;
    all.points.count = 0;
    FOR_EACH(point, results->points) {
        LIST_ADD(pool, all.points, *point);
    }
    const char *name = NULL;
    json_t *pairs = NULL;
    json_object_foreach(measured, name, pairs) {
        add_curve(pool, &all, name, pairs);
    }
    return all;
}
