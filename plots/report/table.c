#include "plots/report/table.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plots/data/quantity.h"
#include "plots/data/selector.h"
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

static const Column spreads[] = {
    {FIELD_LEAST, "measured_cycles_least", NULL},
    {FIELD_MOST, "measured_cycles_most", NULL},
};

static const Column endings[] = {{FIELD_STATUS, "status", NULL}, {FIELD_ERROR, "error", NULL}};

typedef struct {
    Grid grid;
    Column *columns;
    Audience audience;
} Table;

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
    /* A mean of counts is of no use to a reader beyond the unit. */
    const bool whole = number == round(number) || (audience == FOR_READERS && fabs(number) >= 1e3);
    if (whole && fabs(number) < 1e18) {
        append_count(cell, llround(number), audience);
    } else if (audience == FOR_READERS) {
        text_append_rounded(cell, number);
    } else {
        buffer_format(cell, "%.*g", fabs(number) < 1e6 ? 9 : 15, number);
    }
}

/* The figures of a failed run are left out, since they measure only a part of the program. */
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

static void fill_cell(Buffer *cell, const Column *column, const Point *point, Audience audience) {
    switch (column->field) {
    case FIELD_COORDINATE:
        coordinate_append(cell, coordinate_of(point->object, column->key));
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
        table->columns = must_resize(table->columns, table->grid.width + 1, sizeof(Column));
        table->columns[table->grid.width] = column;
        grid_heading(&table->grid, heading, prose);
    }
}

/* A new object whose keys are the quantities of the figures that any point has. */
static json_t *figures_of(const Results *results) {
    json_t *figures = json_object();
    for (size_t i = 0; i < results->count; i++) {
        const char *key = NULL;
        json_t *value = NULL;
        json_object_foreach(json_object_get(results->points[i].stats, "figures"), key, value) {
            Buffer name = {0};
            buffer_format(&name, "%s%s", FIGURE_PREFIX, key);
            json_object_set(figures, name.bytes, value);
            buffer_free(&name);
        }
    }
    return figures;
}

static void choose_columns(Table *table, const Results *results, json_t *coordinates,
                           json_t *figures) {
    const char *baseline = json_string_value(json_object_get(results->about, "baseline"));
    const bool hide_speedups =
        table->audience == FOR_READERS && baseline != NULL && strcmp(baseline, "none") == 0;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(coordinates, key, value) {
        add_column(table, (Column){FIELD_COORDINATE, key, strcmp(key, "ces") == 0 ? "CEs" : key},
                   table->grid.width == 0 || isnan(coordinate_number(value)));
    }
    for (size_t i = 0; i < COUNT_OF(measurements); i++) {
        if (!hide_speedups || !quantity_needs_baseline(measurements[i].key)) {
            add_column(table, measurements[i], false);
        }
    }
    for (size_t i = 0; i < COUNT_OF(spreads) && quantity_seeds(results) > 1; i++) {
        add_column(table, spreads[i], false);
    }
    json_object_foreach(figures, key, value) {
        add_column(table, (Column){FIELD_QUANTITY, key, key + strlen(FIGURE_PREFIX)}, false);
    }
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        add_column(table, endings[i], false);
    }
}

void table_append(Buffer *out, const Results *results, GridFormat format) {
    if (results->count == 0) {
        return;
    }
    Table table = {.audience = format == GRID_CSV ? FOR_SCRIPTS : FOR_READERS};
    json_t *coordinates = coordinates_of(results->points[0].object);
    json_t *figures = figures_of(results);
    choose_columns(&table, results, coordinates, figures);
    for (size_t y = 0; y < results->count; y++) {
        const Point *point = &results->points[y];
        for (size_t x = 0; x < table.grid.width; x++) {
            fill_cell(grid_cell(&table.grid, ""), &table.columns[x], point, table.audience);
        }
        if (point->status != 0) {
            grid_mark_failed(&table.grid);
        }
    }
    grid_finish(out, &table.grid, format);
    free(table.columns);
    json_decref(figures);
    json_decref(coordinates);
}

void table_append_text(Buffer *out, const Results *results) {
    table_append(out, results, GRID_TEXT);
}
