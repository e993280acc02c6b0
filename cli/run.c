/* paisim run */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "cli/summary.h"
#include "interp/run.h"
#include "sim/machine_file.h"
#include "sim/signals.h"
#include "support/json_file.h"
#include "support/output_file.h"
#include "support/text_file.h"

typedef struct {
    RunOptions options;
    TextList expressions;
    const char *program_path; /* NULL with -e. */
    const char *trace_path;
    const char *stats_path;
    const char *const *arguments;
    size_t argument_count;
} RunCommand;

static bool is_dash(const char *path) {
    return path != NULL && strcmp(path, "-") == 0;
}

static const char *output_path(const char *path) {
    return is_dash(path) ? "/dev/stdout" : path;
}

static void parse(int argc, char **argv, RunCommand *command) {
    *command = (RunCommand){.options = run_options_default(ENGINE_PROCESSES)};
    const Option options[] = {
        {"eval", 'e', "EXPR", "Run this text instead of a file; may be repeated",
         .list = &command->expressions},
        {"trace", 0, "FILE", "Record every event, as JSON Lines", .text = &command->trace_path},
        {"stats", 0, "FILE", "Write the statistics as JSON, even if the program fails",
         .text = &command->stats_path},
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
        .run = &command->options,
    };
    Operands operands = options_parse(&syntax, argc, argv);

    size_t files = command->expressions.count == 0 ? 1 : 0;
    if (operands.count < files) {
        options_refuse(argv[0], "name a program, or give one with -e");
    }
    if (operands.count_before_dashes > files) {
        options_refuse(argv[0],
                       "'%s' would be a second program; put a program's arguments after --",
                       operands.items[files]);
    }
    command->program_path = files == 1 ? operands.items[0] : NULL;
    command->arguments = operands.items + files;
    command->argument_count = operands.count - files;
    command->trace_path = output_path(command->trace_path);
    command->stats_path = output_path(command->stats_path);
}

/* Appends the path of the file that it read, and a NUL, to `inputs`. */
static bool read_program(const RunCommand *command, Buffer *text, Buffer *inputs,
                         Problem *problem) {
    const char *path = command->program_path;
    if (path == NULL) {
        for (size_t i = 0; i < command->expressions.count; i++) {
            buffer_format(text, "%s%s", i > 0 ? "\n" : "", command->expressions.items[i]);
        }
        return true;
    }
    if (is_dash(path)) {
        return text_file_read_fd(STDIN_FILENO, "standard input", text, problem);
    }
    buffer_append(inputs, path, strlen(path) + 1);
    return text_file_read(path, text, problem);
}

static bool check_output(const char *option, const char *path, const Buffer *inputs,
                         Problem *problem) {
    if (path == NULL) {
        return true;
    }
    if (output_file_overwrites(path, "/dev/stdin")) {
        return problem_set(problem, STATUS_USAGE, "%s %s would overwrite standard input", option,
                           path);
    }
    for (size_t at = 0; at < inputs->length; at += strlen(inputs->bytes + at) + 1) {
        if (output_file_overwrites(path, inputs->bytes + at)) {
            return problem_set(problem, STATUS_USAGE,
                               "%s %s would overwrite %s, which this run reads", option, path,
                               inputs->bytes + at);
        }
    }
    return output_file_check(path, problem);
}

static bool check_outputs(const RunCommand *command, const Buffer *inputs, Problem *problem) {
    if (command->trace_path != NULL && command->stats_path != NULL &&
        output_file_overwrites(command->stats_path, command->trace_path)) {
        return problem_set(problem, STATUS_USAGE, "--trace and --stats both name %s",
                           command->stats_path);
    }
    return check_output("--trace", command->trace_path, inputs, problem) &&
           check_output("--stats", command->stats_path, inputs, problem);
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
    } else if (!command->options.quiet) {
        /* The blank line also ends any last line that the program left open. */
        Buffer text = {0};
        summary_format(request, result, &text);
        fprintf(stderr, "\n%s", buffer_text(&text));
        buffer_free(&text);
    }
}

static int execute(const RunCommand *command, const Machine *machine, const Buffer *text) {
    const RunRequest request = {
        .name = command->program_path == NULL ? "-e" : command->program_path,
        .text = buffer_text(text),
        .text_length = text->length,
        .arguments = command->arguments,
        .argument_count = command->argument_count,
        .machine = machine,
        .engine = command->options.engine,
        .seed = (uint64_t)command->options.seed,
        .max_cycles = command->options.max_cycles,
        .trace_path = command->trace_path,
        .input_fd = STDIN_FILENO,
        .output_fd = STDOUT_FILENO,
        .error_fd = STDERR_FILENO,
    };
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

    Machine machine;
    Buffer text = {0};
    Buffer inputs = {0};
    Problem problem;
    bool ready = machine_load_noting(command.options.machine, &machine, &inputs, &problem) &&
                 run_options_apply(&command.options, &machine, &problem) &&
                 read_program(&command, &text, &inputs, &problem) &&
                 check_outputs(&command, &inputs, &problem);
    int code = ready ? execute(&command, &machine, &text) : command_fail(&problem);
    buffer_free(&inputs);
    buffer_free(&text);
    return code;
}
