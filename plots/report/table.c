/* Chooses the columns from the first point and the reported figures, then fills a grid. */
#include "plots/report/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "support/escape.h"
#include "support/memory.h"

typedef enum {
    FOR_READERS,
    FOR_SCRIPTS,
} Audience;

typedef enum {
    FIELD_COORDINATE,
    FIELD_QUANTITY,
    FIELD_LEAST,
    FIELD_MOST,
    FIELD_STATUS,
    FIELD_ERROR,
} Field;

typedef struct {
    Field field;
    const char *key;     /* The heading for scripts. */
    const char *heading; /* For readers, who do not see the column if this is NULL. */
} Column;

/* These follow the coordinates. */
static const Column measurements[] = {
    {FIELD_QUANTITY, "cycles", NULL},
    {FIELD_QUANTITY, "measured_cycles", "measured cycles"},
    {FIELD_QUANTITY, "speedup", "speedup"},
    {FIELD_QUANTITY, "efficiency", "efficiency"},
    {FIELD_QUANTITY, "seconds", NULL},
    {FIELD_QUANTITY, "measured_seconds", NULL},
    {FIELD_QUANTITY, "processes_created", "processes"},
    {FIELD_QUANTITY, "steals", NULL},
};

typedef struct {
    Pool pool;
    Grid grid;
    LIST(Column) columns;
    Audience audience;
} Table;

/* Readers get commas between the thousands. */
static void append_count(Buffer *cell, int64_t count, Audience audience) {
    if (count < 0 && count > INT64_MIN) {
        buffer_append_byte(cell, '-');
        count = -count;
    }
    int64_t group = 1;
    while (audience == FOR_READERS && count / group >= 1000) {
        group *= 1000;
    }
    buffer_format(cell, "%" PRId64, count / group);
    for (group /= 1000; group > 0; group /= 1000) {
        buffer_format(cell, ",%03" PRId64, count / group % 1000);
    }
}

static void append_number(Buffer *cell, double number, Audience audience) {
    /* Readers get large means rounded to whole numbers. */
    const bool whole = number == round(number) || (audience == FOR_READERS && fabs(number) >= 1e3);
    if (whole && fabs(number) < 1e18) {
        append_count(cell, llround(number), audience);
    } else if (audience == FOR_READERS) {
        text_append_rounded(cell, number);
    } else {
        buffer_format(cell, "%.*g", fabs(number) < 1e6 ? 9 : 15, number);
    }
}

/* A failed run has no values, since they would measure only a part of the program. */
static void append_quantity(Buffer *cell, const char *name, const Point *point, Audience audience) {
    const bool for_readers = audience == FOR_READERS;
    const double mean = quantity_at(point, name).mean;
    if (isnan(mean)) {
        if (for_readers && point->status != 0 && strcmp(name, "measured_cycles") == 0) {
            buffer_format(cell, "failed (exit %d)", point->status);
        }
    } else if (for_readers && strcmp(name, "efficiency") == 0) {
        buffer_format(cell, "%.0f%%", 100 * mean);
    } else if (quantity_needs_baseline(name)) {
        buffer_format(cell, "%.*f", for_readers ? 2 : 6, mean);
    } else {
        append_number(cell, mean, audience);
    }
}

static void add_cell(Table *table, const Column *column, const Point *point) {
    const Audience audience = table->audience;
    Buffer *cell = grid_cell(&table->grid, "");
    switch (column->field) {
    case FIELD_COORDINATE:
        buffer_append_text(
            cell, coordinate_text(&table->pool, coordinate_of(&point->coordinates, column->key)));
        break;
    case FIELD_QUANTITY:
        append_quantity(cell, column->key, point, audience);
        break;
    case FIELD_LEAST:
    case FIELD_MOST: {
        const Spread cycles = quantity_at(point, "measured_cycles");
        if (!isnan(cycles.mean)) {
            append_number(cell, column->field == FIELD_LEAST ? cycles.least : cycles.most,
                          audience);
        }
        break;
    }
    case FIELD_STATUS:
        append_count(cell, point->status, audience);
        break;
    case FIELD_ERROR:
        buffer_append_text(cell, point->error);
        break;
    }
    if (audience == FOR_READERS && cell->length == 0) {
        buffer_append_byte(cell, '-');
    }
}

static void add_column(Table *table, Column column, bool prose) {
    const char *heading = table->audience == FOR_SCRIPTS ? column.key : column.heading;
    if (heading != NULL) {
        LIST_ADD(&table->pool, table->columns, column);
        grid_heading(&table->grid, heading, prose);
    }
}

static void choose_columns(Table *table, const Results *results) {
    const bool hide_speedups = table->audience == FOR_READERS && results->baseline == BASELINE_NONE;
    FOR_EACH(coordinate, results->points.items[0].coordinates) {
        const char *key = coordinate->key;
        add_column(table, (Column){FIELD_COORDINATE, key, strcmp(key, "ces") == 0 ? "CEs" : key},
                   table->grid.width == 0 || isnan(coordinate->number));
    }
    for (size_t i = 0; i < COUNT_OF(measurements); i++) {
        if (!hide_speedups || !quantity_needs_baseline(measurements[i].key)) {
            add_column(table, measurements[i], false);
        }
    }
    if (results_seed_count(results) > 1) {
        add_column(table, (Column){FIELD_LEAST, "measured_cycles_least", NULL}, false);
        add_column(table, (Column){FIELD_MOST, "measured_cycles_most", NULL}, false);
    }
    const Texts figures = quantity_figures(&table->pool, results, FIGURE_PREFIX);
    FOR_EACH(name, figures) {
        add_column(table, (Column){FIELD_QUANTITY, *name, *name + strlen(FIGURE_PREFIX)}, false);
    }
    add_column(table, (Column){FIELD_STATUS, "status", NULL}, false);
    add_column(table, (Column){FIELD_ERROR, "error", NULL}, false);
}

void table_append(Buffer *out, const Results *results, GridFormat format) {
    if (results->points.count == 0) {
        return;
    }
    Table table = {.audience = format == GRID_CSV ? FOR_SCRIPTS : FOR_READERS};
    choose_columns(&table, results);
    FOR_EACH(point, results->points) {
        FOR_EACH(column, table.columns) {
            add_cell(&table, column, point);
        }
        if (point->status != 0) {
            grid_mark_failed(&table.grid);
        }
    }
    grid_finish(out, &table.grid, format);
    pool_free(&table.pool);
}

/* ---- A column for each number of CEs ---- */

enum {
    NO_CES = -1
};

static int64_t ces_of(const Point *point) {
    const Coordinate *ces = coordinate_of(&point->coordinates, "ces");
    return ces != NULL && ces->number >= 1 && ces->number <= INT32_MAX ? (int64_t)ces->number
                                                                       : NO_CES;
}

static bool is_same_row(const Point *a, const Point *b) {
    FOR_EACH(coordinate, a->coordinates) {
        if (strcmp(coordinate->key, "ces") != 0 &&
            !coordinate_agrees(coordinate, coordinate_of(&b->coordinates, coordinate->key))) {
            return false;
        }
    }
    return true;
}

/* The least number of CEs above `ces`, or NO_CES. */
static int64_t next_ces(const Results *results, int64_t ces) {
    int64_t next = NO_CES;
    FOR_EACH(point, results->points) {
        if (ces_of(point) > ces && (next == NO_CES || ces_of(point) < next)) {
            next = ces_of(point);
        }
    }
    return next;
}

/* The first point of the row, on that many CEs or, for NO_CES, on any. NULL if there is none. */
static const Point *point_in_row(const Results *results, const Point *row, int64_t ces) {
    FOR_EACH(point, results->points) {
        if ((ces == NO_CES || ces_of(point) == ces) && is_same_row(row, point)) {
            return point;
        }
    }
    return NULL;
}

static void add_row_by_ces(Table *table, const Results *results, const Point *row,
                           const char *quantity) {
    FOR_EACH(column, table->columns) {
        add_cell(table, column, row);
    }
    for (int64_t ces = next_ces(results, 0); ces != NO_CES; ces = next_ces(results, ces)) {
        const Point *point = point_in_row(results, row, ces);
        if (point != NULL && point->status == 0) {
            add_cell(table, &(Column){FIELD_QUANTITY, quantity, NULL}, point);
        } else {
            grid_cell(&table->grid, point != NULL ? "failed" : "-");
        }
    }
}

void table_append_by_ces(Buffer *out, const Results *results, GridFormat format) {
    const int64_t fewest = next_ces(results, 0);
    if (next_ces(results, fewest) == NO_CES) {
        return;
    }
    Table table = {.audience = FOR_READERS};
    FOR_EACH(coordinate, results->points.items[0].coordinates) {
        if (strcmp(coordinate->key, "ces") != 0) {
            add_column(&table, (Column){FIELD_COORDINATE, coordinate->key, coordinate->key}, true);
        }
    }
    for (int64_t ces = fewest; ces != NO_CES; ces = next_ces(results, ces)) {
        const char *unit = ces > fewest ? "" : ces == 1 ? " CE" : " CEs";
        grid_heading(&table.grid, pool_format(&table.pool, "%" PRId64 "%s", ces, unit), false);
    }
    FOR_EACH(point, results->points) {
        if (point_in_row(results, point, NO_CES) == point) {
            add_row_by_ces(&table, results, point,
                           results->baseline == BASELINE_NONE ? "measured_cycles" : "speedup");
        }
    }
    grid_finish(out, &table.grid, format);
    pool_free(&table.pool);
}
