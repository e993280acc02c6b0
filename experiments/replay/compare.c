/* Both columns of the table come from an "end" event: the recorded one, and the one that the rerun
 * would write. A figure that is missing, as in a truncated trace, is NAN and is shown as "-". */
#include "experiments/replay/compare.h"

#include <inttypes.h>
#include <math.h>

#include "support/memory.h"
#include "traces/read/members.h"
#include "traces/read/temporary_file.h"

enum {
    SIDES = 2,
    LABEL_WIDTH = 22,
    COLUMN_WIDTH = 16,
};

static double figure(const json_t *stats, const char *key) {
    const json_t *member = json_object_get(stats, key);
    return json_is_number(member) ? json_number_value(member) : (double)NAN;
}

static double percentage(const json_t *stats, const char *activity) {
    const json_t *rows = json_object_get(stats, "per_ce");
    double spent = 0;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        spent += figure(json_array_get(rows, i), activity);
    }
    return 100 * spent / (figure(stats, "cycles") * figure(stats, "ces"));
}

static double milliseconds(const json_t *stats, const char *key) {
    return figure(stats, key) * figure(json_object_get(stats, "machine"), "cycle_ns") / 1e6;
}

static void append_row(Buffer *table, const char *label, int decimals, double before, double now) {
    const double figures[SIDES] = {before, now};
    buffer_format(table, "%-*s", LABEL_WIDTH, label);
    for (size_t i = 0; i < SIDES; i++) {
        if (isfinite(figures[i])) {
            buffer_format(table, " %*.*f", COLUMN_WIDTH, decimals, figures[i]);
        } else {
            buffer_format(table, " %*s", COLUMN_WIDTH, "-");
        }
    }
    buffer_append_byte(table, '\n');
}

static void append_words(Buffer *table, const char *label, const char *before, const char *now) {
    buffer_format(table, "%-*s %*s %*s\n", LABEL_WIDTH, label, COLUMN_WIDTH, before, COLUMN_WIDTH,
                  now);
}

static void append_times(Buffer *table, const json_t *before, const json_t *now, const char *key,
                         const char *const labels[3]) {
    const double old_time = milliseconds(before, key);
    const double new_time = milliseconds(now, key);
    append_row(table, labels[0], 0, figure(before, key), figure(now, key));
    append_row(table, labels[1], 3, old_time, new_time);
    append_row(table, labels[2], 2, isfinite(old_time) ? 1 : old_time, old_time / new_time);
}

static void append_figures(Buffer *table, const json_t *before, const json_t *now) {
    static const char *const whole[] = {"cycles", "time, ms", "speedup"};
    static const char *const measured[] = {"measured cycles", "measured time, ms",
                                           "measured speedup"};
    static const char *const counts[][2] = {
        {"processes", "processes_created"},
        {"processes at the peak", "processes_peak"},
        {"steals", "steals"},
        {"migrations", "migrations"},
        {"collections", "collections"},
        {"exit code", "exit_code"},
    };
    append_times(table, before, now, "cycles", whole);
    if (figure(now, "measured_cycles") != figure(now, "cycles")) {
        append_times(table, before, now, "measured_cycles", measured);
    }
    for (int i = 0; i < ACTIVITY_COUNT; i++) {
        const char *activity = activity_names[i];
        char label[LABEL_WIDTH];
        snprintf(label, sizeof label, "%s, %%", activity);
        append_row(table, label, 1, percentage(before, activity), percentage(now, activity));
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        append_row(table, counts[i][0], 0, figure(before, counts[i][1]), figure(now, counts[i][1]));
    }
    append_words(table, "ending", member_text(before, "status", "-"),
                 member_text(now, "status", "-"));
}

/* The number of the first line that differs, or 0. Unless the recording is `whole`, the rerun
 * may have more output. */
static int64_t first_difference(FILE *recorded, FILE *fresh, bool whole) {
    temporary_seek(recorded, 0);
    temporary_seek(fresh, 0);
    int64_t line = 1;
    for (int byte = getc(recorded); byte != EOF; byte = getc(recorded)) {
        if (byte != getc(fresh)) {
            return line;
        }
        line += byte == '\n';
    }
    return whole && getc(fresh) != EOF ? line : 0;
}

static void append_outputs(Buffer *table, const Recording *recording, FILE *output, FILE *errors) {
    const bool whole = recording->end != NULL;
    const int64_t line = first_difference(recording->output, output, whole);
    const int64_t error_line = first_difference(recording->errors, errors, whole);
    if (line != 0) {
        buffer_format(table, "The output differs from line %" PRId64 ".\n", line);
    } else if (error_line != 0) {
        buffer_format(table, "The error output differs from line %" PRId64 ".\n", error_line);
    } else {
        buffer_format(table, "The output is the same%s.\n", whole ? "" : " as far as recorded");
    }
}

static void append_endings(Buffer *table, const json_t *before, const json_t *now) {
    const char *recorded = member_text(before, "message", NULL);
    const char *message = member_text(now, "message", NULL);
    const bool same_message =
        recorded != NULL && message != NULL ? strcmp(recorded, message) == 0 : recorded == message;
    if (same_message && trace_count(before, "status") == trace_count(now, "status")) {
        buffer_append_text(table, "The ending is the same.\n");
        return;
    }
    buffer_append_text(table,
                       before != NULL ? "The ending differs.\n" : "No ending is recorded.\n");
    if (recorded != NULL) {
        buffer_format(table, "recorded: %s\n", recorded);
    }
    if (message != NULL) {
        buffer_format(table, "rerun: %s\n", message);
    }
}

bool replay_compare(const Recording *recording, RunRequest *request, RunResult *result,
                    Buffer *table) {
    FILE *output = temporary_open();
    FILE *errors = temporary_open();
    request->output_fd = fileno(output);
    request->error_fd = fileno(errors);
    run_program(request, result);
    const Status status = result->sim.problem.status;
    const bool comparable = status != STATUS_HOST && status != STATUS_USAGE;
    if (comparable) {
        const TraceHeader *header = recording->header;
        json_t *end = run_summary(request, result);
        append_words(table, "", "recorded", "rerun");
        append_words(table, "machine", member_text(header->machine, "name", "-"),
                     request->machine->hardware.name);
        append_row(table, "CEs", 0, (double)header->ces,
                   (double)request->machine->hardware.processors);
        if (header->wall_clock || request->engine == ENGINE_NATIVE) {
            append_words(table, "clock", header->wall_clock ? "host" : "simulated",
                         request->engine == ENGINE_NATIVE ? "host" : "simulated");
        }
        if (header->model != MODEL_VERSION) {
            append_row(table, "model", 0, (double)header->model, MODEL_VERSION);
        }
        append_figures(table, json_object_get(recording->end, "stats"),
                       json_object_get(end, "stats"));
        append_outputs(table, recording, output, errors);
        append_endings(table, recording->end, end);
        if (header->model != MODEL_VERSION) {
            buffer_append_text(table, "The models differ, which alone can change every figure.\n");
        }
        json_decref(end);
    }
    fclose(output);
    fclose(errors);
    return comparable;
}
