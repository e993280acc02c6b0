/* paisim explore: runs a program under many schedules, and reports its distinct outcomes. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/terminal/explore_report.h"
#include "sim/host/signals.h"
#include "support/text_file.h"

typedef struct {
    Program program;
    Bounds bounds;
    bool complete;
    bool random;
    bool determinate;
    int64_t max_listed;
    const char *input_path;
    const char *trace_path;
} ExploreCommand;

enum {
    DEFAULT_PREEMPTIONS = 2,
    /* The textbook's exercises ask for every outcome, and their searches are small. */
    TEXTBOOK_PREEMPTIONS = 4,
    NOT_GIVEN = -1,
    DEFAULT_RUNS = 20000,
    DEFAULT_RANDOM_RUNS = 500,
    RUNS_PER_PROGRESS = 100,
};

static void show_progress(const Trials *trials) {
    if (trials->runs % RUNS_PER_PROGRESS == 0) {
        fprintf(stderr, "\r%" PRIu64 " runs, %zu outcomes (Ctrl-C reports them)\033[K",
                trials->runs, trials->outcome_count);
    }
}

static void parse(int argc, char **argv, ExploreCommand *command) {
    *command = (ExploreCommand){
        .program.options = run_options_default(ENGINE_SINGLE),
        .bounds.preemptions = NOT_GIVEN,
        .max_listed = 20,
    };
    Bounds *bounds = &command->bounds;
    const Option options[] = {
        {"eval", 'e', "EXPR", "Explore this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {"preemptions", 0, "N",
         "Cut a process short at most N times a run (default 2; with sicp, 4)",
         .integer = &bounds->preemptions, .minimum = 0, .maximum = MAX_STEPS},
        {"complete", 0, NULL, "Put no bound on preemptions", .flag = &command->complete},
        {"random", 0, NULL, "Try random priorities, drawn from --seed, instead of every schedule",
         .flag = &command->random},
        {"runs", 0, "N", "Stop after N runs (default 20000, or 500 with --random)",
         .integer = &bounds->max_runs, .minimum = 1, .maximum = INT32_MAX},
        {"first", 0, NULL, "Stop at the first error or deadlock", .flag = &bounds->stop_at_fault},
        {"determinate", 0, NULL, "Exit with 1 for differing outputs too",
         .flag = &command->determinate},
        {"outcomes", 0, "N", "List at most N outcomes (default 20)",
         .integer = &command->max_listed, .minimum = 1, .maximum = INT32_MAX},
        {"input", 0, "FILE", "The standard input of every run (default: empty)",
         .text = &command->input_path},
        {"trace", 0, "FILE", "Record the first failing run, or else the last outcome",
         .text = &command->trace_path},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... FILE [-- ARGUMENT...]\n"
                 "[OPTION]... -e EXPR [-- ARGUMENT...]",
        .description =
            "Runs a program under many schedules, switching between CEs at shared accesses, and\n"
            "lists each distinct outcome with a schedule that `paisim run --schedule` reproduces.\n"
            "Exits with 1 if some schedule ends in an error or a deadlock.",
        .examples = "paisim explore counter.scm\n"
                    "paisim explore philosophers.scm --first --trace deadlock.jsonl\n"
                    "paisim explore queue.scm --random --runs 2000 --seed 7",
        .options = options,
        .run = &command->program.options,
    };
    program_take_operands(&command->program, argv[0], options_parse(&syntax, argc, argv));
    if (command->complete && command->random) {
        options_refuse(argv[0], "a --random search cannot be --complete");
    }
    if (command->complete) {
        bounds->preemptions = ANY_PREEMPTIONS;
    }
    if (bounds->max_runs == 0) {
        bounds->max_runs = command->random ? DEFAULT_RANDOM_RUNS : DEFAULT_RUNS;
    }
    if (isatty(STDERR_FILENO) && !command->program.options.quiet) {
        bounds->progress = show_progress;
    }
}

/* The first fault, or else the outcome that was found last. */
static const Outcome *outcome_to_show(const Trials *trials) {
    for (size_t i = 0; i < trials->outcome_count; i++) {
        if (is_fault(&trials->outcomes[i])) {
            return &trials->outcomes[i];
        }
    }
    return &trials->outcomes[trials->outcome_count - 1];
}

static int report(const ExploreCommand *command, Trials *trials, const Findings *findings) {
    const Outcome *shown = outcome_to_show(trials);
    const bool varies = trials->outcome_count > 1;
    Buffer text = {0};
    report_outcomes(&text, trials, findings, (size_t)command->max_listed);
    report_coverage(&text, trials, findings, command->random);
    if (is_fault(shown) || varies) {
        buffer_format(&text, "To see outcome %td again: ", shown - trials->outcomes + 1);
        report_command(&text, &command->program, shown, command->input_path);
        buffer_append_byte(&text, '\n');
    }
    fwrite(text.bytes, 1, text.length, stdout);
    fflush(stdout);
    buffer_free(&text);
    if (command->trace_path != NULL && trials->problem.status == STATUS_OK) {
        trials_repeat(trials, shown, command->trace_path);
        fputs(buffer_text(&trials->warnings), stderr);
    }
    return is_fault(shown) || (varies && command->determinate) ? STATUS_PROGRAM : STATUS_OK;
}

static int search(const ExploreCommand *command, const Buffer *input) {
    const RunRequest request = program_request(&command->program);
    Trials trials;
    if (!trials_open(&trials, &request, input)) {
        return command_fail(&trials.problem);
    }
    Findings findings;
    if (command->random) {
        explore_randomly(&trials, &command->bounds, request.seed, &findings);
    } else {
        explore_exhaustively(&trials, &command->bounds, &findings);
    }
    if (command->bounds.progress != NULL) {
        fputs("\r\033[K", stderr);
    }
    int code = trials.outcome_count > 0 ? report(command, &trials, &findings) : STATUS_OK;
    if (trials.signal != 0) {
        die_by_signal(trials.signal);
    }
    if (trials.problem.status != STATUS_OK) {
        code = command_fail(&trials.problem);
    }
    findings_free(&findings);
    trials_close(&trials);
    return code;
}

static bool read_input(ExploreCommand *command, Buffer *input, Problem *problem) {
    const char *path = command->input_path;
    if (path == NULL) {
        return true;
    }
    buffer_append(&command->program.files_read, path, strlen(path) + 1);
    return text_file_read(path, input, problem);
}

int command_explore(int argc, char **argv) {
    ExploreCommand command;
    parse(argc, argv, &command);
    Program *program = &command.program;
    Buffer input = {0};
    Problem problem;
    const bool ready = program_load(program, &problem) &&
                       program_prepare_for_schedules(program, &problem) &&
                       read_input(&command, &input, &problem) &&
                       program_check_output(program, "--trace", command.trace_path, &problem);
    if (command.bounds.preemptions == NOT_GIVEN) {
        const bool textbook =
            uses_textbook_library(buffer_text(&program->text), program->text.length);
        command.bounds.preemptions = textbook ? TEXTBOOK_PREEMPTIONS : DEFAULT_PREEMPTIONS;
    }
    const int code = ready ? search(&command, &input) : command_fail(&problem);
    buffer_free(&input);
    program_free(program);
    return code;
}
