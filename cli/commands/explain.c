/* paisim explain: diagnoses a program or a trace, and prints the result as text or as JSON. */
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/explain_report.h"
#include "cli/terminal/progress.h"
#include "experiments/diagnose/diagnosis.h"
#include "interp/config/machine_file.h"
#include "support/json_file.h"
#include "traces/analyse/analysis.h"
#include "traces/read/members.h"

typedef struct {
    Program program;
    bool as_json;
    bool no_rerun;
} ExplainCommand;

static void parse(int argc, char **argv, ExplainCommand *command) {
    *command = (ExplainCommand){.program.options = run_options_default(ENGINE_SINGLE)};
    const Option options[] = {
        {"eval", 'e', "EXPR", "Explain this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {"json", 0, NULL, "Print every figure as JSON", .flag = &command->as_json},
        {"no-rerun", 0, NULL, "Only analyse the one run, and judge by its shares of time",
         .flag = &command->no_rerun},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... FILE [-- ARGUMENT...]\n"
                 "[--json] [--no-rerun] TRACE",
        .description = "Says what limits a program, on which line, and what removing that would "
                       "gain. It runs\n"
                       "the program again with each plausible cause removed, which prints nothing "
                       "and changes\n"
                       "no file. Tables of work, span, grain and waiting follow.",
        .examples = "paisim explain fib.scm --ces 8\n"
                    "paisim run fib.scm --ces 8 --trace fib.jsonl\n"
                    "paisim explain fib.jsonl",
        .options = options,
        .run = &command->program.options,
    };
    const Operands operands = options_parse(&syntax, argc, argv);
    if (command->program.expressions.count == 0 && operands.count_before_dashes != 1) {
        options_refuse(argv[0], "give one trace or one program");
    }
    program_take_operands(&command->program, argv[0], operands);
}

static int print(const ExplainCommand *command, json_t *analysis) {
    Buffer text = {0};
    if (command->as_json) {
        json_file_format(analysis, &text);
    } else {
        explain_report(&text, analysis);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(analysis);
    return STATUS_OK;
}

static void note_no_rerun(json_t *analysis, const char *reason) {
    json_object_set_new(analysis, "rerun", json_false());
    json_object_set_new(analysis, "causes", json_array());
    json_array_append_new(
        json_object_get(analysis, "notes"),
        json_sprintf(
            "Nothing was rerun, because %s. So the verdict is a guess from shares of time.",
            reason));
}

static int explain_program(ExplainCommand *command) {
    Problem problem;
    Program *program = &command->program;
    if (!program_load_for_reruns(program, &problem)) {
        return command_fail(&problem);
    }
    Subject subject = subject_of_program(program_request(program));
    RunResult run;
    json_t *analysis =
        subject_observe(&subject, &program->machine, program->options.max_cycles, &run);
    int code = command_report_run(&run);
    if (code != STATUS_OK) {
        json_decref(analysis);
    } else if (command->no_rerun) {
        note_no_rerun(analysis, "of --no-rerun");
        code = print(command, analysis);
    } else {
        diagnose(&subject, &run, analysis, progress_unless(program->options.quiet));
        code = print(command, analysis);
    }
    run_result_free(&run);
    subject_free(&subject);
    return code;
}

/* Why the recorded run cannot be repeated, or NULL. */
static const char *obstacle(const Recording *recording, Machine *machine) {
    Problem problem;
    const TraceHeader *header = recording->header;
    if (recording->end == NULL || json_object_get(recording->end, "message") != NULL) {
        return "the recorded run did not come to its end";
    }
    if (header->wall_clock || json_object_get(header->object, "schedule") != NULL) {
        return "the recorded run did not follow simulated time";
    }
    if (header->model != MODEL_VERSION) {
        return "the trace is of another timing model";
    }
    return machine_from_json(header->machine, recording->path, machine, &problem)
               ? NULL
               : "this release cannot read the trace's machine";
}

/* Adds the diagnosis to the analysis of a trace, or returns why there can be none. */
static const char *diagnose_recording(Recording *recording, json_t *analysis, bool quiet) {
    Machine machine;
    const char *reason = obstacle(recording, &machine);
    if (reason != NULL) {
        return reason;
    }
    Subject subject = subject_of_recording(recording, &machine);
    RunResult run;
    json_decref(subject_observe(&subject, &machine, recording->last_time + 1, &run));
    if (run.sim.signal != 0) {
        command_report_run(&run);
    }
    if (run.sim.problem.status == STATUS_OK && run.sim.cycles == recording->last_time) {
        diagnose(&subject, &run, analysis, progress_unless(quiet));
    } else {
        reason = "the program no longer runs as the trace says";
    }
    run_result_free(&run);
    subject_free(&subject);
    return reason;
}

static int explain_trace(const ExplainCommand *command, const char *name) {
    const Program *program = &command->program;
    const RunOptions *options = &program->options;
    if (options->machine_given || options->ces != 0 || options->settings.count > 0 ||
        program->argument_count > 0) {
        options_refuse(name, "a trace has its own machine and arguments; explain the program to "
                             "change them");
    }
    Problem problem;
    json_t *analysis = analyse_trace(program->path, &problem);
    if (analysis == NULL) {
        return command_fail(&problem);
    }
    const char *warning = member_text(analysis, "warning", NULL);
    if (warning != NULL) {
        fprintf(stderr, "paisim: warning: %s; the figures are for what it holds\n", warning);
    }
    const char *reason = "of --no-rerun";
    if (!command->no_rerun) {
        Recording recording;
        reason = recording_open(&recording, program->path, false, &problem)
                     ? diagnose_recording(&recording, analysis, options->quiet)
                     : "the trace cannot be read a second time";
        recording_close(&recording);
    }
    if (reason != NULL) {
        note_no_rerun(analysis, reason);
    }
    return print(command, analysis);
}

int command_explain(int argc, char **argv) {
    ExplainCommand command;
    parse(argc, argv, &command);
    const int code = program_is_trace(&command.program) ? explain_trace(&command, argv[0])
                                                        : explain_program(&command);
    program_free(&command.program);
    return code;
}
