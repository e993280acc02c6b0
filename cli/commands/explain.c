/* paisim explain: diagnoses a program or a trace, and prints the result as text or as JSON. */
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/explain_report.h"
#include "cli/terminal/progress.h"
#include "experiments/diagnose/diagnosis.h"
#include "experiments/diagnose/recorded.h"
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
    program_take_trace_or_program(&command->program, argv[0], options_parse(&syntax, argc, argv));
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

static int explain_trace(const ExplainCommand *command) {
    const Program *program = &command->program;
    Problem problem;
    json_t *analysis = analyse_trace(program->path, &problem);
    if (analysis == NULL) {
        return command_fail(&problem);
    }
    const char *warning = member_text(analysis, "warning", NULL);
    if (warning != NULL) {
        fprintf(stderr, "paisim: warning: %s; the figures are for what it holds\n", warning);
    }
    if (command->no_rerun) {
        note_no_rerun(analysis, "of --no-rerun");
    } else {
        diagnose_trace(program->path, analysis, progress_unless(program->options.quiet), NULL);
    }
    return print(command, analysis);
}

int command_explain(int argc, char **argv) {
    ExplainCommand command;
    parse(argc, argv, &command);
    const int code =
        program_is_trace(&command.program) ? explain_trace(&command) : explain_program(&command);
    program_free(&command.program);
    return code;
}
