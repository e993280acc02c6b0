/* Every figure comes from the JSON of the profile, so the text and --json cannot disagree. */
#include "cli/terminal/profile_report.h"

#include <inttypes.h>

#include "cli/terminal/explain_report.h"
#include "cli/terminal/summary.h"
#include "experiments/diagnose/line_table.h"
#include "experiments/diagnose/source_line.h"
#include "support/word_map.h"
#include "traces/read/members.h"

enum {
    MAX_PROCEDURES = 10,
    CONTEXT_LINES = 2, /* Shown before and after a line that ran. */
    PERCENT_WIDTH = 7,
};

typedef struct {
    const json_t *lines;
    double cycles;
    double span;
    int widths[BUSY_ACTIVITY_COUNT]; /* 0 for an activity that took no time. */
    bool has_gains;
} Columns;

static Columns lay_out(const json_t *profile) {
    Columns columns = {.lines = json_object_get(profile, "lines"),
                       .span = member_number(profile, "span_cycles")};
    Buffer cell = {0};
    for (size_t i = 0; i < json_array_size(columns.lines); i++) {
        const json_t *row = json_array_get(columns.lines, i);
        columns.cycles += (double)row_cycles(row);
        columns.has_gains |= json_object_get(row, "gain") != NULL;
    }
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        double total = 0;
        for (size_t i = 0; i < json_array_size(columns.lines); i++) {
            total += member_number(json_array_get(columns.lines, i), activity_names[activity]);
        }
        buffer_clear(&cell);
        append_grouped(&cell, (uint64_t)total);
        const size_t width = strlen(activity_names[activity]);
        columns.widths[activity] =
            total > 0 ? (int)(cell.length > width ? cell.length : width) + 2 : 0;
    }
    buffer_free(&cell);
    return columns;
}

static void append_heading(Buffer *text, const Columns *columns, const char *title) {
    buffer_format(text, "\n%*s", PERCENT_WIDTH, "share");
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        if (columns->widths[activity] > 0) {
            buffer_format(text, "%*s", columns->widths[activity], activity_names[activity]);
        }
    }
    buffer_format(text, "%*s%s  %s\n", PERCENT_WIDTH, "span", columns->has_gains ? "   gain" : "",
                  title);
}

static void append_percent(Buffer *text, double part, double whole) {
    if (part > 0 && whole > 0) {
        buffer_format(text, "%*.1f%%", PERCENT_WIDTH - 1, 100 * part / whole);
    } else {
        buffer_format(text, "%*s", PERCENT_WIDTH, "");
    }
}

/* `row` is NULL for a line that took no time. */
static void append_figures(Buffer *text, const Columns *columns, const json_t *row) {
    append_percent(text, (double)row_cycles(row), columns->cycles);
    Buffer cell = {0};
    for (int activity = 0; activity < BUSY_ACTIVITY_COUNT; activity++) {
        const double cycles = member_number(row, activity_names[activity]);
        buffer_clear(&cell);
        if (cycles > 0) {
            append_grouped(&cell, (uint64_t)cycles);
        }
        buffer_format(text, "%*s", columns->widths[activity], buffer_text(&cell));
    }
    buffer_free(&cell);
    append_percent(text, member_number(row, "span"), columns->span);
    if (json_object_get(row, "gain") != NULL) {
        buffer_format(text, "%*.2fx", PERCENT_WIDTH - 1, member_number(row, "gain"));
    } else if (columns->has_gains) {
        buffer_format(text, "%*s", PERCENT_WIDTH, "");
    }
    buffer_append_text(text, "  ");
}

static bool is_near_a_row(const WordMap *rows, uint64_t line) {
    for (uint64_t near = line > CONTEXT_LINES ? line - CONTEXT_LINES : 1;
         near <= line + CONTEXT_LINES; near++) {
        if (word_map_get(rows, near) != 0) {
            return true;
        }
    }
    return false;
}

/* `rows` has for each line that ran the index of its row, plus one. */
static void append_source(Buffer *text, const Columns *columns, const WordMap *rows,
                          const char *source) {
    bool skipping = false;
    for (uint64_t line = 1; *source != '\0'; line++) {
        const size_t length = strcspn(source, "\r\n");
        if (is_near_a_row(rows, line)) {
            append_figures(text, columns,
                           json_array_get(columns->lines, word_map_get(rows, line) - 1));
            buffer_format(text, "%4" PRIu64 "%s%.*s\n", line, length > 0 ? "  " : "", (int)length,
                          source);
        } else if (!skipping) {
            append_figures(text, columns, NULL);
            buffer_append_text(text, " ...\n");
        }
        skipping = !is_near_a_row(rows, line);
        source += length;
        source += strncmp(source, "\r\n", 2) == 0 ? 2 : *source != '\0';
    }
}

static void append_file(Buffer *text, const Columns *columns, const char *file,
                        const Subject *subject) {
    Buffer source = {0};
    const bool readable = subject_source(subject, file, &source);
    WordMap rows = {0};
    append_heading(text, columns, file);
    for (size_t i = 0; i < json_array_size(columns->lines); i++) {
        const json_t *row = json_array_get(columns->lines, i);
        Buffer name = {0};
        const uint32_t line = split_place(member_text(row, "at", NULL), &name);
        if (line > 0 && strcmp(buffer_text(&name), file) == 0) {
            word_map_set(&rows, line, i + 1);
            if (!readable) {
                append_figures(text, columns, row);
                buffer_format(text, "%4" PRIu32 "\n", line);
            }
        }
        buffer_free(&name);
    }
    append_source(text, columns, &rows, buffer_text(&source));
    word_map_free(&rows);
    buffer_free(&source);
}

/* The files come in the order of their costliest lines. */
static void append_files(Buffer *text, const Columns *columns, const Subject *subject) {
    json_t *shown = json_object();
    const json_t *unplaced = NULL;
    for (size_t i = 0; i < json_array_size(columns->lines); i++) {
        const json_t *row = json_array_get(columns->lines, i);
        Buffer file = {0};
        if (split_place(member_text(row, "at", NULL), &file) == 0) {
            unplaced = row;
        } else if (json_object_get(shown, buffer_text(&file)) == NULL) {
            json_object_set_new(shown, buffer_text(&file), json_true());
            append_file(text, columns, buffer_text(&file), subject);
        }
        buffer_free(&file);
    }
    json_decref(shown);
    if (unplaced != NULL) {
        append_figures(text, columns, unplaced);
        buffer_append_text(text, "      (caused by no line)\n");
    }
}

static void append_procedures(Buffer *text, Columns columns, const json_t *procedures) {
    columns.has_gains = false;
    append_heading(text, &columns, "procedure, without those it calls");
    for (size_t i = 0; i < json_array_size(procedures) && i < MAX_PROCEDURES; i++) {
        const json_t *row = json_array_get(procedures, i);
        append_figures(text, &columns, row);
        buffer_format(text, "%s at %s\n", member_text(row, "name", ""), member_text(row, "at", ""));
    }
}

void profile_report(Buffer *text, const json_t *profile, const Subject *subject) {
    const Columns columns = lay_out(profile);
    append_run_title(text, profile);
    buffer_append_text(text, ": ");
    append_grouped(text, (uint64_t)member_number(profile, "cycles"));
    buffer_append_text(text, " cycles. The figures add up over all CEs, and leave out idling.\n");
    append_files(text, &columns, subject);
    append_procedures(text, columns, json_object_get(profile, "procedures"));
    if (columns.has_gains) {
        buffer_append_text(text, "\nA gain is how many times as fast the run was with that line's "
                                 "work at half its price.\n");
    }
    if (json_is_true(json_object_get(profile, "lazy"))) {
        buffer_append_text(
            text, "\nUnder lazy task creation the span is that of the run as it was scheduled.\n"
                  "For the program's own, add --set scheduler.policy=steal.\n");
    }
    blank_control_characters(text);
}
