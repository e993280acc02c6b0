/* Every figure comes from the JSON of the analysis, so the text and --json cannot disagree. */
#include "cli/terminal/explain_report.h"

#include <inttypes.h>
#include <unistr.h>

#include "cli/terminal/summary.h"
#include "traces/analyse/verdict.h"
#include "traces/read/members.h"
#include "traces/read/trace_line.h"

enum {
    MAX_ROWS = 6,
    MAX_COLUMNS = 5,
    SOURCE_BYTES = 60,
};

typedef struct {
    const char *key;
    const char *title;
    const char *columns[MAX_COLUMNS + 1];
} Table;

static void append_cell(Buffer *text, const json_t *object, const char *key, int width) {
    Buffer cell = {0};
    append_grouped(&cell, (uint64_t)trace_count(object, key));
    buffer_format(text, "%*s", width, buffer_text(&cell));
    buffer_free(&cell);
}

/* Cuts a long line after a whole character. The line comes from JSON, so it is valid UTF-8. */
static void append_source(Buffer *text, const char *line) {
    int length = 0;
    while (length < SOURCE_BYTES && line[length] != '\0') {
        length += u8_strmblen((const uint8_t *)line + length);
    }
    buffer_format(text, "  %.*s%s", length, line, line[length] != '\0' ? "..." : "");
}

static void append_row(Buffer *text, const Table *table, const json_t *row) {
    for (const char *const *column = table->columns; *column != NULL; column++) {
        buffer_append_byte(text, ' ');
        append_cell(text, row, *column, column == table->columns ? 15 : 9);
    }
    buffer_append_text(text, "  ");
    if (json_object_get(row, "lock") != NULL) {
        buffer_append_text(text, lock_in_words(row));
    } else {
        append_site(text, row);
    }
    const char *line = member_text(row, "text", NULL);
    if (line != NULL) {
        append_source(text, line);
    }
    buffer_append_byte(text, '\n');
}

static void append_table(Buffer *text, const json_t *analysis, Table table) {
    const json_t *rows = json_object_get(analysis, table.key);
    const size_t count = json_array_size(rows);
    if (count == 0) {
        return;
    }
    buffer_format(text, "\n%s\n", table.title);
    for (const char *const *column = table.columns; *column != NULL; column++) {
        buffer_format(text, " %*s", column == table.columns ? 15 : 9, *column);
    }
    buffer_append_byte(text, '\n');
    for (size_t i = 0; i < count && i < MAX_ROWS; i++) {
        append_row(text, &table, json_array_get(rows, i));
    }
    if (count > MAX_ROWS) {
        buffer_format(text, "%18s%zu more with --json\n", "", count - MAX_ROWS);
    }
}

static void append_figures(Buffer *text, const json_t *part, const char *name) {
    const double cycles = member_number(part, "cycles");
    buffer_format(text, "%-15s", name);
    append_cell(text, part, "cycles", 15);
    append_cell(text, part, "work_cycles", 16);
    append_cell(text, part, "span_cycles", 16);
    buffer_format(text, " %12.1f %12.1f\n", member_number(part, "parallelism"),
                  cycles > 0 ? member_number(part, "work_cycles") / cycles : 0);
}

static void append_overview(Buffer *text, const json_t *analysis) {
    const int64_t ces = trace_count(analysis, "ces");
    buffer_format(text, "%s on %s, %" PRId64 " %s\n\n", member_text(analysis, "program", ""),
                  member_text(analysis, "machine", "a machine"), ces, ces == 1 ? "CE" : "CEs");
    buffer_format(text, "%30s %15s %15s %12s %12s\n", "cycles", "work", "span", "parallelism",
                  "CEs at work");
    append_figures(text, analysis, "Whole run");
    const json_t *measured = json_object_get(analysis, "measured");
    if (measured != NULL) {
        append_figures(text, measured, "Inside measure");
        const double percent =
            100 * member_number(measured, "cycles") / member_number(analysis, "cycles");
        if (percent < 99) {
            buffer_format(text,
                          "measure covers %.0f%% of the run; what follows is about all of it.\n",
                          percent);
        }
    }
}

static void append_spending(Buffer *text, const json_t *analysis) {
    json_t *spent = json_object_get(analysis, "spent");
    const double capacity = member_number(analysis, "cycles") * member_number(analysis, "ces");
    if (spent == NULL || capacity == 0) {
        return;
    }
    buffer_append_text(text, "\nWhere the cycles of all CEs went\n");
    const char *activity = NULL;
    json_t *cycles = NULL;
    json_object_foreach(spent, activity, cycles) {
        append_cell(text, spent, activity, 16);
        buffer_format(text, " %8.1f%%  %s\n", 100 * json_number_value(cycles) / capacity, activity);
    }
}

static void append_fate(Buffer *text, const json_t *waste, const char *key, const char *cycles_key,
                        const char *fate) {
    if (trace_count(waste, key) > 0) {
        append_cell(text, waste, cycles_key, 16);
        append_cell(text, waste, key, 10);
        buffer_format(text, "  %s\n", fate);
    }
}

static void append_waste(Buffer *text, const json_t *analysis) {
    const json_t *waste = json_object_get(analysis, "waste");
    if (member_number(waste, "killed") + member_number(waste, "leftover") +
            member_number(waste, "waiting") ==
        0) {
        return;
    }
    buffer_format(text, "\nProcesses that did not finish, with their operands\n%16s %9s\n",
                  "cycles", "processes");
    append_fate(text, waste, "killed", "killed_cycles", "killed");
    append_fate(text, waste, "leftover", "leftover_cycles", "left over, still able to run");
    append_fate(text, waste, "waiting", "waiting_cycles", "left waiting, not counted as waste");
    append_table(text, analysis, (Table){"waste_sites", "Wasted work", {"cycles"}});
}

/* A trace may come from anywhere, so its text must not send escape sequences to the terminal. */
static void blank_control_characters(Buffer *text) {
    for (size_t i = 0; i < text->length; i++) {
        if ((unsigned char)text->bytes[i] < ' ' && text->bytes[i] != '\n') {
            text->bytes[i] = ' ';
        }
    }
}

void explain_report(Buffer *text, const json_t *analysis) {
    append_overview(text, analysis);
    append_table(text, analysis, (Table){"critical_path", "Critical path", {"cycles"}});
    append_spending(text, analysis);
    append_table(text, analysis,
                 (Table){"grain",
                         "Grain: the work of processes, by where they were made",
                         {"cycles", "processes", "least", "mean", "most"}});
    append_table(text, analysis, (Table){"locks", "CEs spinning for locks", {"cycles"}});
    append_table(text, analysis,
                 (Table){"closures",
                         "Processes waiting for exclusive closures, by first call",
                         {"cycles", "waits", "entries", "held"}});
    append_table(text, analysis,
                 (Table){"futures", "Processes waiting for futures", {"cycles", "waits"}});
    append_waste(text, analysis);
    const json_t *notes = json_object_get(analysis, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++) {
        buffer_format(text, "\nNote: %s\n", json_string_value(json_array_get(notes, i)));
    }
    buffer_format(text, "\n%s\n", member_text(analysis, "verdict", ""));
    blank_control_characters(text);
}
