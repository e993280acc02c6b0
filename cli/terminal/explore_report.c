/* Each outcome is a heading and labelled lines, all cut to the limits below. */
#include "cli/terminal/explore_report.h"

#include <inttypes.h>
#include <string.h>

#include "support/escape.h"

enum {
    MAX_OUTPUT_LINES = 6,
    MAX_LINE_BYTES = 200,
    MAX_STEPS_LISTED = 12,
    MAX_STEPS_IN_INTERLEAVING = 40,
};

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void append_lines(Buffer *out, const char *label, const char *text, size_t max_lines) {
    for (size_t line = 0; *text != '\0'; line++) {
        const size_t length = strcspn(text, "\n");
        if (line == max_lines) {
            buffer_format(out, "  %-14s...\n", "");
            return;
        }
        const bool cut = length > MAX_LINE_BYTES;
        buffer_format(out, "  %-14s%.*s%s\n", line == 0 ? label : "",
                      cut ? MAX_LINE_BYTES : (int)length, text, cut ? "..." : "");
        text += length + (text[length] == '\n');
    }
}

static void append_schedule(Buffer *out, const Outcome *outcome) {
    schedule_format(out, (const void *)outcome->turns.bytes, outcome->turns.length / sizeof(Turn));
}

/* Shows only the last conflicting accesses, because they are nearest to the outcome. */
static void append_accesses(Buffer *out, const StepLog *log, const Findings *findings) {
    size_t left = 0;
    for (size_t i = 0; i < log->count; i++) {
        left += is_contested(findings, &log->steps[i]);
    }
    Buffer order = {0};
    Buffer listed = {0};
    buffer_append_text(&order, left > MAX_STEPS_IN_INTERLEAVING ? "... " : "");
    buffer_append_text(&listed, left > MAX_STEPS_LISTED ? "...\n" : "");
    for (size_t i = 0; i < log->count; i++) {
        const LoggedStep *step = &log->steps[i];
        if (!is_contested(findings, step)) {
            continue;
        }
        if (left <= MAX_STEPS_IN_INTERLEAVING) {
            buffer_format(&order, "%" PRId64 "%s", step->pid, left > 1 ? " " : "");
        }
        if (left <= MAX_STEPS_LISTED) {
            buffer_format(&listed, "%s\n", step->text);
        }
        left--;
    }
    append_lines(out, "interleaving:", buffer_text(&order), 1);
    append_lines(out, "accesses:", buffer_text(&listed), SIZE_MAX);
    buffer_free(&order);
    buffer_free(&listed);
}

static void append_heading(Buffer *out, const Outcome *outcome, size_t number) {
    static const char *const endings[] = {
        [STATUS_OK] = "ends normally",      [STATUS_PROGRAM] = "error",
        [STATUS_USAGE] = "error",           [STATUS_DEADLOCK] = "deadlock",
        [STATUS_LIMIT] = "reaches a limit",
    };
    buffer_format(out, "Outcome %zu: ", number);
    if (outcome->status == STATUS_OK && is_fault(outcome)) {
        buffer_format(out, "exits with %d", outcome->exit_code);
    } else {
        buffer_append_text(out, endings[outcome->status]);
    }
    buffer_format(out, " (%" PRIu64 " run%s)\n", outcome->runs, plural(outcome->runs));
}

static void report_outcome(Buffer *out, Trials *trials, const Findings *findings, size_t index) {
    const Outcome *outcome = &trials->outcomes[index];
    append_heading(out, outcome, index + 1);
    append_lines(out, "output:", outcome->output.length > 0 ? outcome->output.bytes : "(none)",
                 MAX_OUTPUT_LINES);
    append_lines(out, "message:", outcome->message, SIZE_MAX);
    buffer_format(out, "  %-14s", "schedule:");
    append_schedule(out, outcome);
    buffer_append_byte(out, '\n');
    const bool interesting = is_fault(outcome) || index > 0;
    if (interesting && trials->problem.status == STATUS_OK &&
        trials_repeat(trials, outcome, NULL)) {
        append_accesses(out, trials->log, findings);
    }
    buffer_append_byte(out, '\n');
}

/* If not all outcomes can be listed, room is kept for the faults. */
void report_outcomes(Buffer *out, Trials *trials, const Findings *findings, size_t max_listed) {
    size_t faults_left = trials->fault_count;
    size_t listed = 0;
    for (size_t i = 0; i < trials->outcome_count && listed < max_listed; i++) {
        const bool fault = is_fault(&trials->outcomes[i]);
        faults_left -= fault;
        if (fault || listed + faults_left < max_listed) {
            report_outcome(out, trials, findings, i);
            listed++;
        }
    }
    if (listed < trials->outcome_count) {
        buffer_format(out, "%zu more outcomes are not listed; raise --outcomes to see them.\n\n",
                      trials->outcome_count - listed);
    }
}

static void append_verdict(Buffer *out, const Trials *trials) {
    buffer_format(out, "%zu outcome%s in %" PRIu64 " run%s", trials->outcome_count,
                  plural(trials->outcome_count), trials->runs, plural(trials->runs));
    if (trials->fault_count > 0) {
        buffer_format(out, ": %zu with an error or a deadlock.\n", trials->fault_count);
    } else if (trials->outcome_count > 1) {
        buffer_append_text(out,
                           ": no error or deadlock, but the output depends on the schedule.\n");
    } else {
        buffer_append_text(out, ": no error, deadlock or difference in output.\n");
    }
}

void report_coverage(Buffer *out, const Trials *trials, const Findings *findings, bool random) {
    const int64_t covered = findings->preemptions_covered;
    append_verdict(out, trials);
    if (random) {
        buffer_append_text(out, "The search is incomplete: its schedules were drawn at random.\n");
    } else if (trials->log->hurried && findings->coverage != COVERED_SOME) {
        buffer_append_text(out, "The search is incomplete: a process that took thousands of steps "
                                "in a row was made to give way.\n");
    } else if (findings->coverage == COVERED_ALL) {
        buffer_append_text(out, "The search is complete: it covers every schedule.\n");
    } else if (findings->coverage == COVERED_TO_BOUND) {
        buffer_format(out,
                      "The search is complete up to its bound: it covers every schedule with at "
                      "most %" PRId64 " preemption%s.\n",
                      covered, plural((uint64_t)covered));
    } else if (covered >= 0) {
        buffer_format(out,
                      "The search is incomplete: it stopped early, having covered the schedules "
                      "with at most %" PRId64 " preemption%s.\n",
                      covered, plural((uint64_t)covered));
    } else {
        buffer_append_text(out, "The search is incomplete: it stopped early.\n");
    }
    if (trials->log->short_of_ces) {
        buffer_append_text(out, "Some processes had to wait for a CE; more --ces would let them "
                                "interleave in more ways.\n");
    }
}

static void append_word(Buffer *out, const char *option, const char *word) {
    buffer_format(out, " %s", option);
    text_append_shell(out, word);
}

void report_command(Buffer *out, const Program *program, const Outcome *outcome,
                    const char *input_path) {
    const RunOptions *options = &program->options;
    buffer_append_text(out, "paisim run");
    if (program->path != NULL) {
        append_word(out, "", program->path);
    }
    for (size_t i = 0; i < program->expressions.count; i++) {
        append_word(out, "-e ", program->expressions.items[i]);
    }
    if (options->machine_given) {
        append_word(out, "--machine ", options->machine);
    }
    for (size_t i = 0; i < options->settings.count; i++) {
        append_word(out, "--set ", options->settings.items[i]);
    }
    if (options->ces > 0) {
        buffer_format(out, " --ces %" PRId64, options->ces);
    }
    if (options->seed != 0) {
        buffer_format(out, " --seed %" PRId64, options->seed);
    }
    if (options->max_cycles != CYCLES_NEVER) {
        buffer_format(out, " --max-cycles %" PRId64, options->max_cycles);
    }
    buffer_append_text(out, " --schedule ");
    append_schedule(out, outcome);
    for (size_t i = 0; i < program->argument_count; i++) {
        append_word(out, i == 0 ? "-- " : "", program->arguments[i]);
    }
    if (input_path != NULL) {
        append_word(out, "< ", input_path);
    }
}
