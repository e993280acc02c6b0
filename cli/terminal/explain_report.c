/* Every figure comes from the JSON of the analysis, so the text and --json cannot disagree. */
#include "cli/terminal/explain_report.h"

#include <inttypes.h>
#include <math.h>
#include <unistr.h>

#include "cli/terminal/summary.h"
#include "support/memory.h"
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

static void append_number(Buffer *text, uint64_t number, int width) {
    Buffer cell = {0};
    append_grouped(&cell, number);
    buffer_format(text, "%*s", width, buffer_text(&cell));
    buffer_free(&cell);
}

static void append_cell(Buffer *text, const json_t *object, const char *key, int width) {
    append_number(text, (uint64_t)trace_count(object, key), width);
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

void append_run_title(Buffer *text, const json_t *run) {
    const int64_t ces = trace_count(run, "ces");
    buffer_format(text, "%s on %s, %" PRId64 " %s", member_text(run, "program", ""),
                  member_text(run, "machine", "a machine"), ces, ces == 1 ? "CE" : "CEs");
}

/* ---- The answer ---- */

static const char *hedge(const json_t *cause) {
    return json_is_true(json_object_get(cause, "bound")) ? "up to " : "";
}

static void append_speedups(Buffer *text, const json_t *analysis) {
    const double speedup = member_number(analysis, "speedup");
    const double over_serial = member_number(analysis, "speedup_over_serial");
    buffer_append_text(text, json_object_get(analysis, "measured") != NULL
                                 ? "Speedup inside measure: "
                                 : "Speedup: ");
    if (speedup > 0) {
        buffer_format(text, "%.2fx over one CE", speedup);
    } else {
        buffer_append_text(text, "unknown, as the program does not end on one CE");
    }
    if (over_serial > 0) {
        buffer_format(text, ", and %.2fx over the serial program", over_serial);
    }
    buffer_append_text(text, ".\n");
}

static void append_scaling(Buffer *text, const json_t *analysis) {
    const json_t *scaling = json_object_get(analysis, "scaling");
    const double ces = member_number(analysis, "ces");
    const double speedup = member_number(analysis, "speedup");
    if (json_array_size(scaling) == 0 && speedup > 0 && speedup < NEARLY_LINEAR * ces) {
        buffer_format(text, "No one cause keeps it from %.0fx.\n", ces);
    }
    for (size_t i = 0; i < json_array_size(scaling); i++) {
        const json_t *cause = json_array_get(scaling, i);
        if (i == 0) {
            buffer_format(text, "What keeps it from %.0fx: ", ces);
        }
        buffer_format(text, "%s (%s%.2fx if fixed)%s", member_text(cause, "cause", ""),
                      hedge(cause), member_number(cause, "speedup"),
                      i + 1 < json_array_size(scaling) ? ", " : ".\n");
    }
}

static void append_cause(Buffer *text, size_t number, const json_t *cause) {
    buffer_format(text, "\n%zu. %s: %s.\n   %s", number, member_text(cause, "cause", ""),
                  member_text(cause, "meaning", ""), member_text(cause, "at", "On no one line"));
    append_source(text, member_text(cause, "text", ""));
    buffer_format(text, "\n   Gain without it: %s%.2fx, %s.\n   %s\n", hedge(cause),
                  member_number(cause, "gain"),
                  hedge(cause)[0] != '\0' ? "a bound" : "measured by a rerun",
                  member_text(cause, "advice", ""));
}

static void append_answer(Buffer *text, const json_t *analysis) {
    const json_t *causes = json_object_get(analysis, "causes");
    if (json_is_true(json_object_get(analysis, "rerun"))) {
        append_speedups(text, analysis);
        append_scaling(text, analysis);
    }
    if (json_array_size(causes) == 0) {
        buffer_format(text, "%s\n", member_text(analysis, "verdict", ""));
    }
    for (size_t i = 0; i < json_array_size(causes); i++) {
        append_cause(text, i + 1, json_array_get(causes, i));
    }
}

/* ---- The tables ---- */

static void append_overview(Buffer *text, const json_t *analysis) {
    buffer_append_byte(text, '\n');
    buffer_format(text, "%30s %15s %15s %12s %12s\n", "cycles", "work", "span", "parallelism",
                  "CEs at work");
    append_figures(text, analysis, "Whole run");
    const json_t *measured = json_object_get(analysis, "measured");
    if (measured != NULL) {
        append_figures(text, measured, "Inside measure");
        const double percent =
            100 * member_number(measured, "cycles") / member_number(analysis, "cycles");
        if (percent < 99) {
            buffer_format(
                text, "measure covers %.0f%% of the run; the tables below are about all of it.\n",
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
    /* Memory time outside any process, such as for a run queue's lock, is no work of the program.
     */
    const double work = member_number(analysis, "work_cycles");
    const double memory = fmax(work - member_number(spent, "work"), 0);
    const struct {
        const char *name;
        double cycles;
    } rows[] = {
        {"work", work},
        {"  of which memory", memory},
        {"overhead", member_number(spent, "overhead") + member_number(spent, "memory") - memory},
        {"spin", member_number(spent, "spin")},
        {"gc", member_number(spent, "gc")},
        {"idle", member_number(spent, "idle")},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        append_number(text, (uint64_t)fmin(fmax(rows[i].cycles, 0), (double)INT64_MAX), 16);
        buffer_format(text, " %8.1f%%  %s\n", 100 * rows[i].cycles / capacity, rows[i].name);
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

void blank_control_characters(Buffer *text) {
    for (size_t i = 0; i < text->length; i++) {
        if ((unsigned char)text->bytes[i] < ' ' && text->bytes[i] != '\n') {
            text->bytes[i] = ' ';
        }
    }
}

void explain_report(Buffer *text, const json_t *analysis) {
    append_run_title(text, analysis);
    buffer_append_text(text, "\n\n");
    append_answer(text, analysis);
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
                         "Processes waiting for exclusive closures and mutexes, by first call",
                         {"cycles", "waits", "entries", "held"}});
    append_table(text, analysis,
                 (Table){"futures", "Processes waiting for futures", {"cycles", "waits"}});
    append_waste(text, analysis);
    const json_t *notes = json_object_get(analysis, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++) {
        buffer_format(text, "\nNote: %s\n", json_string_value(json_array_get(notes, i)));
    }
    blank_control_characters(text);
}
