/* paisim explain */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/summary.h"
#include "support/json_file.h"
#include "traces/analyse/analysis.h"
#include "traces/analyse/verdict.h"
#include "traces/read/reader.h"

enum {
    MOST_ROWS = 6,
    MOST_COLUMNS = 5,
    SOURCE_BYTES = 60,
};

typedef struct {
    const char *key;
    const char *title;
    const char *columns[MOST_COLUMNS + 1];
} Table;

static void append_cell(Buffer *text, const json_t *object, const char *key, int width) {
    Buffer cell = {0};
    append_grouped(&cell, (uint64_t)trace_count(object, key));
    buffer_format(text, "%*s", width, buffer_text(&cell));
    buffer_free(&cell);
}

static double number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static void append_source(Buffer *text, const char *line) {
    size_t length = strnlen(line, SOURCE_BYTES);
    while (((unsigned char)line[length] & 0xC0) == 0x80) {
        length++;
    }
    buffer_format(text, "  %.*s%s", (int)length, line, line[length] != '\0' ? "..." : "");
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
        append_place(text, row);
    }
    const char *line = json_string_value(json_object_get(row, "text"));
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
    for (size_t i = 0; i < count && i < MOST_ROWS; i++) {
        append_row(text, &table, json_array_get(rows, i));
    }
    if (count > MOST_ROWS) {
        buffer_format(text, "%18s%zu more with --json\n", "", count - MOST_ROWS);
    }
}

static void append_figures(Buffer *text, const json_t *part, const char *name) {
    const double cycles = number(part, "cycles");
    buffer_format(text, "%-15s", name);
    append_cell(text, part, "cycles", 15);
    append_cell(text, part, "work_cycles", 16);
    append_cell(text, part, "span_cycles", 16);
    buffer_format(text, " %12.1f %12.1f\n", number(part, "parallelism"),
                  cycles > 0 ? number(part, "work_cycles") / cycles : 0);
}

static void append_overview(Buffer *text, const json_t *analysis) {
    const char *machine = json_string_value(json_object_get(analysis, "machine"));
    const int64_t ces = trace_count(analysis, "ces");
    buffer_format(text, "%s on %s, %" PRId64 " %s\n\n",
                  json_string_value(json_object_get(analysis, "program")),
                  machine != NULL ? machine : "a machine", ces, ces == 1 ? "CE" : "CEs");
    buffer_format(text, "%30s %15s %15s %12s %12s\n", "cycles", "work", "span", "parallelism",
                  "CEs at work");
    append_figures(text, analysis, "Whole run");
    const json_t *measured = json_object_get(analysis, "measured");
    if (measured != NULL) {
        append_figures(text, measured, "Inside measure");
        const double percent = 100 * number(measured, "cycles") / number(analysis, "cycles");
        if (percent < 99) {
            buffer_format(text,
                          "measure covers %.0f%% of the run; what follows is about all of it.\n",
                          percent);
        }
    }
}

static void append_spending(Buffer *text, const json_t *analysis) {
    json_t *spent = json_object_get(analysis, "spent");
    const double capacity = number(analysis, "cycles") * number(analysis, "ces");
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
    if (number(waste, "killed") + number(waste, "leftover") + number(waste, "waiting") == 0) {
        return;
    }
    buffer_format(text, "\nProcesses that did not finish, with their operands\n%16s %9s\n",
                  "cycles", "processes");
    append_fate(text, waste, "killed", "killed_cycles", "killed");
    append_fate(text, waste, "leftover", "leftover_cycles", "left over, still able to run");
    append_fate(text, waste, "waiting", "waiting_cycles", "left waiting, not counted as waste");
    append_table(text, analysis, (Table){"waste_sites", "Wasted work", {"cycles"}});
}

static void append_report(Buffer *text, const json_t *analysis) {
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
    buffer_format(text, "\n%s\n", json_string_value(json_object_get(analysis, "verdict")));
}

/* A trace may come from anywhere, so its text must not steer the terminal. */
static void blank_control_characters(Buffer *text) {
    for (size_t i = 0; i < text->length; i++) {
        if ((unsigned char)text->bytes[i] < ' ' && text->bytes[i] != '\n') {
            text->bytes[i] = ' ';
        }
    }
}

int command_explain(int argc, char **argv) {
    bool as_json = false;
    const Option options[] = {
        {"json", 0, NULL, "Print every figure as JSON", .flag = &as_json},
        {0},
    };
    const Syntax syntax = {
        .usage = "TRACE [--json]",
        .description =
            "Says why a recorded run is as fast as it is: its work, span and critical path, where\n"
            "the cycles went, the grain of its processes, what they waited for, and what limits "
            "it.",
        .examples = "paisim run fib.scm --ces 8 --trace fib.jsonl\n"
                    "paisim explain fib.jsonl",
        .options = options,
    };
    const Operands operands = options_parse(&syntax, argc, argv);
    if (operands.count != 1) {
        options_refuse(argv[0], "give one trace");
    }
    Problem problem;
    json_t *analysis = analyse_trace(operands.items[0], &problem);
    if (analysis == NULL) {
        return command_fail(&problem);
    }
    const char *warning = json_string_value(json_object_get(analysis, "warning"));
    if (warning != NULL) {
        fprintf(stderr, "paisim: warning: %s; the figures are for what it holds\n", warning);
    }
    Buffer text = {0};
    if (as_json) {
        json_file_format(analysis, &text);
    } else {
        append_report(&text, analysis);
        blank_control_characters(&text);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(analysis);
    return STATUS_OK;
}
