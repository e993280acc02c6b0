/* paisim races: finds the accesses of one run that nothing orders. */
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/races_report.h"
#include "support/json_file.h"

typedef struct {
    Program program;
    bool as_json;
    const char *schedule;
} RacesCommand;

static void parse(int argc, char **argv, RacesCommand *command) {
    *command = (RacesCommand){.program.options = run_options_default(ENGINE_SINGLE)};
    const Option options[] = {
        {"eval", 'e', "EXPR", "Check this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {"json", 0, NULL, "Print the races as JSON", .flag = &command->as_json},
        {"schedule", 0, "TURNS", "Follow a schedule that `paisim explore` printed",
         .text = &command->schedule},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... FILE [-- ARGUMENT...]",
        .description =
            "Runs a program once, and reports the reads and writes of shared data that nothing\n"
            "orders, whether or not they collided. The exit code is 1 if there are any. The\n"
            "program's own output is dropped, and it changes no file.",
        .examples = "paisim races counter.scm\n"
                    "paisim races counter.scm --ces 8 --json",
        .options = options,
        .run = &command->program.options,
    };
    program_take_operands(&command->program, argv[0], options_parse(&syntax, argc, argv));
}

static void print(const RacesCommand *command, const RunRequest *request, const RunResult *run) {
    json_t *report = json_pack("{so sI sb sO}", "program", json_file_string(request->name),
                               "cycles", (json_int_t)run->sim.cycles, "finished",
                               run->sim.problem.status == STATUS_OK, "races", run->races);
    Buffer text = {0};
    if (command->as_json) {
        json_file_format(report, &text);
    } else {
        races_report(&text, report);
    }
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    json_decref(report);
}

/* A run that fails or reaches a limit is checked as far as it went. */
static int execute(const RacesCommand *command) {
    RunRequest request = without_effects(program_request(&command->program));
    request.finds_races = true;
    request.schedule = command->schedule;
    RunResult run;
    run_program(&request, &run);
    const int status = command_report_run(&run);
    if (run.races != NULL) {
        print(command, &request, &run);
    }
    const int code = json_array_size(run.races) > 0 ? STATUS_PROGRAM : status;
    run_result_free(&run);
    return code;
}

int command_races(int argc, char **argv) {
    RacesCommand command;
    parse(argc, argv, &command);
    Program *program = &command.program;
    if (program_is_trace(program)) {
        options_refuse(argv[0], "give a program, not a trace");
    }
    if (program->options.engine == ENGINE_NATIVE) {
        options_refuse(argv[0], "the native engine cannot be watched; leave --engine out");
    }
    Problem problem;
    const bool ready =
        program_load(program, &problem) &&
        (command.schedule == NULL || program_prepare_for_schedules(program, &problem));
    const int code = ready ? execute(&command) : command_fail(&problem);
    program_free(program);
    return code;
}
