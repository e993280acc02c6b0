#include "plots/table.h"

#include <inttypes.h>
#include <stdlib.h>

#include "plots/text.h"
#include "support/memory.h"

typedef enum {
    FOR_READERS,
    FOR_SCRIPTS,
} Audience;

typedef enum {
    FIELD_PROGRAM,
    FIELD_SETTING,
    FIELD_CES,
    FIELD_CYCLES,
    FIELD_MEASURED_CYCLES,
    FIELD_SPEEDUP,
    FIELD_EFFICIENCY,
    FIELD_STATISTIC,
    FIELD_FIGURE,
    FIELD_STATUS,
    FIELD_ERROR,
} Field;

typedef struct {
    Field field;
    const char *key;     /* The heading for scripts; also the name of a setting or statistic. */
    const char *heading; /* For readers, who do not see the column if this is NULL. */
} Column;

/* FIELD_SETTING stands for a column per varied key, and FIELD_FIGURE for one per figure. */
static const Column all_columns[] = {
    {FIELD_PROGRAM, "program", "program"},
    {FIELD_SETTING, NULL, NULL},
    {FIELD_CES, "ces", "CEs"},
    {FIELD_CYCLES, "cycles", NULL},
    {FIELD_MEASURED_CYCLES, "measured_cycles", "measured cycles"},
    {FIELD_SPEEDUP, "speedup", "speedup"},
    {FIELD_EFFICIENCY, "efficiency", "efficiency"},
    {FIELD_STATISTIC, "seconds", NULL},
    {FIELD_STATISTIC, "processes_created", "processes"},
    {FIELD_STATISTIC, "steals", NULL},
    {FIELD_FIGURE, NULL, NULL},
    {FIELD_STATUS, "status", NULL},
    {FIELD_ERROR, "error", NULL},
};

/* The text of every cell, row by row, with the headings first. */
typedef struct {
    Column *columns;
    size_t width;
    Buffer *cells;
    size_t cell_count;
    json_t *figures; /* Its keys are the figures that any point has. */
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

static void append_value(Buffer *cell, const json_t *value, Audience audience) {
    if (json_is_string(value)) {
        buffer_append_text(cell, json_string_value(value));
    } else if (json_is_integer(value)) {
        append_count(cell, json_integer_value(value), audience);
    } else if (json_is_real(value)) {
        buffer_format(cell, "%.9g", json_real_value(value));
    }
}

static json_t *figures_of(const Point *point) {
    return json_object_get(point->stats, "figures");
}

/* The figures of a failed run are left out, since they measure only a part of the program. */
static void fill_cell(Buffer *cell, const Column *column, const Point *point, Audience audience) {
    const bool ended_well = point->status == 0;
    const bool for_readers = audience == FOR_READERS;
    switch (column->field) {
    case FIELD_PROGRAM:
        buffer_append_text(cell, point->program);
        break;
    case FIELD_SETTING:
        append_value(cell, json_object_get(point->settings, column->key), audience);
        break;
    case FIELD_CES:
        append_count(cell, point->ces, audience);
        break;
    case FIELD_CYCLES:
        if (ended_well) {
            append_count(cell, point->cycles, audience);
        }
        break;
    case FIELD_MEASURED_CYCLES:
        if (ended_well) {
            append_count(cell, point->measured_cycles, audience);
        } else if (for_readers) {
            buffer_format(cell, "failed (exit %d)", point->status);
        }
        break;
    case FIELD_SPEEDUP:
        if (point->speedup > 0) {
            buffer_format(cell, "%.*f", for_readers ? 2 : 6, point->speedup);
        }
        break;
    case FIELD_EFFICIENCY:
        if (point->speedup > 0 && for_readers) {
            buffer_format(cell, "%.0f%%", 100 * point->speedup / point->ces);
        } else if (point->speedup > 0) {
            buffer_format(cell, "%.6f", point->speedup / point->ces);
        }
        break;
    case FIELD_STATISTIC:
        if (ended_well) {
            append_value(cell, json_object_get(point->stats, column->key), audience);
        }
        break;
    case FIELD_FIGURE:
        if (ended_well) {
            append_value(cell, json_object_get(figures_of(point), column->key), audience);
        }
        break;
    case FIELD_STATUS:
        append_count(cell, point->status, audience);
        break;
    case FIELD_ERROR:
        buffer_append_text(cell, point->error);
        break;
    }
    if (for_readers && cell->length == 0) {
        buffer_append_byte(cell, '-');
    }
}

static void add_columns(Table *table, Field field, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        table->columns[table->width++] = (Column){field, key, key};
    }
}

static void choose_columns(Table *table, json_t *settings, Audience audience) {
    table->columns = must_allocate(COUNT_OF(all_columns) + json_object_size(settings) +
                                       json_object_size(table->figures),
                                   sizeof(Column));
    for (size_t i = 0; i < COUNT_OF(all_columns); i++) {
        if (all_columns[i].field == FIELD_SETTING) {
            add_columns(table, FIELD_SETTING, settings);
        } else if (all_columns[i].field == FIELD_FIGURE) {
            add_columns(table, FIELD_FIGURE, table->figures);
        } else if (audience == FOR_SCRIPTS || all_columns[i].heading != NULL) {
            table->columns[table->width++] = all_columns[i];
        }
    }
}

static Table table_create(const Results *results, Audience audience) {
    Table table = {.figures = json_object()};
    for (size_t i = 0; i < results->count; i++) {
        json_object_update(table.figures, figures_of(&results->points[i]));
    }
    choose_columns(&table, results->count > 0 ? results->points[0].settings : NULL, audience);
    table.cell_count = (results->count + 1) * table.width;
    table.cells = must_allocate(table.cell_count, sizeof(Buffer));
    for (size_t x = 0; x < table.width; x++) {
        const Column *column = &table.columns[x];
        if (column->field == FIELD_FIGURE && audience == FOR_SCRIPTS) {
            /* A program may call a figure `cycles`. */
            buffer_append_text(&table.cells[x], "figures.");
        }
        buffer_append_text(&table.cells[x],
                           audience == FOR_READERS ? column->heading : column->key);
        for (size_t y = 0; y < results->count; y++) {
            fill_cell(&table.cells[(y + 1) * table.width + x], column, &results->points[y],
                      audience);
        }
    }
    return table;
}

static void table_free(Table *table) {
    for (size_t i = 0; i < table->cell_count; i++) {
        buffer_free(&table->cells[i]);
    }
    free(table->cells);
    free(table->columns);
    json_decref(table->figures);
}

void table_append_text(Buffer *out, const Results *results) {
    Table table = table_create(results, FOR_READERS);
    size_t *widths = must_allocate(table.width, sizeof *widths);
    for (size_t i = 0; i < table.cell_count; i++) {
        const size_t columns = text_columns(buffer_text(&table.cells[i]));
        if (columns > widths[i % table.width]) {
            widths[i % table.width] = columns;
        }
    }
    for (size_t i = 0; i < table.cell_count; i++) {
        const size_t x = i % table.width;
        const char *text = buffer_text(&table.cells[i]);
        const int padding = (int)(widths[x] - text_columns(text));
        buffer_format(out, "%*s", x == 0 ? 0 : padding + 2, "");
        text_append_line(out, text);
        buffer_format(out, "%*s%s", x == 0 ? padding : 0, "", x + 1 == table.width ? "\n" : "");
    }
    free(widths);
    table_free(&table);
}

void table_append_csv(Buffer *out, const Results *results) {
    Table table = table_create(results, FOR_SCRIPTS);
    for (size_t i = 0; i < table.cell_count; i++) {
        text_append_csv(out, buffer_text(&table.cells[i]));
        buffer_append_byte(out, (i + 1) % table.width == 0 ? '\n' : ',');
    }
    table_free(&table);
}

static void append_html_row(Buffer *out, const Table *table, size_t y, const char *tag) {
    for (size_t x = 0; x < table->width; x++) {
        buffer_format(out, "<%s>", tag);
        text_append_html(out, buffer_text(&table->cells[y * table->width + x]));
        buffer_format(out, "</%s>", tag);
    }
}

void table_append_html(Buffer *out, const Results *results) {
    Table table = table_create(results, FOR_READERS);
    buffer_append_text(out, "<table>\n<thead><tr>");
    append_html_row(out, &table, 0, "th");
    buffer_append_text(out, "</tr></thead>\n<tbody>\n");
    for (size_t y = 0; y < results->count; y++) {
        buffer_append_text(out, results->points[y].status == 0 ? "<tr>" : "<tr class=\"failed\">");
        append_html_row(out, &table, y + 1, "td");
        buffer_append_text(out, "</tr>\n");
    }
    buffer_append_text(out, "</tbody>\n</table>");
    table_free(&table);
}
