/* paisim run: runs one program, then prints its summary and writes its statistics. */
#include <stdio.h>

#include "cli/arguments/program.h"
#include "cli/commands.h"
#include "cli/terminal/summary.h"
#include "sim/host/signals.h"
#include "support/json_file.h"
#include "support/output_file.h"

typedef struct {
    Program program;
    const char *schedule;
    const char *trace_path;
    const char *stats_path;
} RunCommand;

static void parse(int argc, char **argv, RunCommand *command) {
    *command = (RunCommand){.program.options = run_options_default(ENGINE_PROCESSES)};
    const Option options[] = {
        {"eval", 'e', "EXPR", "Run this text instead of a file; may be repeated",
         .list = &command->program.expressions},
        {"trace", 0, "FILE", "Record every event, as JSON Lines", .text = &command->trace_path},
        {"stats", 0, "FILE", "Write the statistics as JSON, even if the program fails",
         .text = &command->stats_path},
        {"schedule", 0, "TURNS", "Follow a schedule that `paisim explore` printed, not the clocks",
         .text = &command->schedule},
        {0},
    };
    const Syntax syntax = {
        .usage = "[OPTION]... FILE [-- ARGUMENT...]\n"
                 "[OPTION]... -e EXPR [-- ARGUMENT...]",
        .description =
            "Runs a PaiLisp program, then prints a summary to standard error: the simulated time,\n"
            "the use of each CE and the processes. The program finds its arguments in\n"
            "(command-line). A FILE of - is standard input or output.",
        .examples = "paisim run fib.scm --ces 4 --stats fib.json\n"
                    "paisim run fib.scm --set memory.latency_cycles=20 --trace slow.jsonl\n"
                    "paisim run -m ideal -e '(display (pcall + (* 2 3) (* 4 5))) (newline)'",
        .options = options,
        .run = &command->program.options,
    };
    program_take_operands(&command->program, argv[0], options_parse(&syntax, argc, argv));
    command->trace_path = output_path(command->trace_path);
    command->stats_path = output_path(command->stats_path);
}

static bool check_outputs(const RunCommand *command, Problem *problem) {
    if (command->trace_path != NULL && command->stats_path != NULL &&
        output_file_overwrites(command->stats_path, command->trace_path)) {
        return problem_set(problem, STATUS_USAGE, "--trace and --stats both name %s",
                           command->stats_path);
    }
    return program_check_output(&command->program, "--trace", command->trace_path, problem) &&
           program_check_output(&command->program, "--stats", command->stats_path, problem);
}

static bool write_statistics(const char *path, const RunRequest *request, const RunResult *result,
                             Problem *problem) {
    json_t *statistics = run_statistics(request, result);
    Buffer text = {0};
    json_file_format(statistics, &text);
    bool ok = output_file_write(path, text.bytes, text.length, problem);
    buffer_free(&text);
    json_decref(statistics);
    return ok;
}

static void report(const RunCommand *command, const RunRequest *request, const RunResult *result) {
    fputs(buffer_text(&result->warnings), stderr);
    if (result->sim.signal != 0) {
        return;
    }
    if (result->sim.problem.status != STATUS_OK) {
        command_fail(&result->sim.problem);
    } else if (!command->program.options.quiet) {
        /* The blank line also ends any last line that the program left open. */
        Buffer text = {0};
        summary_format(request, result, &text);
        fprintf(stderr, "\n%s", buffer_text(&text));
        buffer_free(&text);
    }
}

static int execute(const RunCommand *command) {
    RunRequest request = program_request(&command->program);
    request.trace_path = command->trace_path;
    request.schedule = command->schedule;
    RunResult result = {0};
    run_program(&request, &result);
    report(command, &request, &result);

    int code = result.exit_code;
    Problem problem;
    if (command->stats_path != NULL &&
        !write_statistics(command->stats_path, &request, &result, &problem)) {
        code = command_fail(&problem);
    }
    if (result.sim.signal != 0) {
        die_by_signal(result.sim.signal);
    }
    run_result_free(&result);
    return code;
}

int command_run(int argc, char **argv) {
    RunCommand command;
    parse(argc, argv, &command);
    Program *program = &command.program;
    Problem problem;
    const bool ready =
        program_load(program, &problem) &&
        (command.schedule == NULL || program_prepare_for_schedules(program, &problem)) &&
        check_outputs(&command, &problem);
    const int code = ready ? execute(&command) : command_fail(&problem);
    program_free(program);
    return code;
}
