/* paisim repl: connects the terminal to a run whose main process is the loop in
 * interp/lib/core/repl.scm. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/editor.h"
#include "cli/terminal/summary.h"
#include "interp/run.h"
#include "sim/host/signals.h"
#include "support/text_file.h"

static Operands parse(int argc, char **argv, RunOptions *options) {
    const Syntax syntax = {
        .usage = "[OPTION]... [FILE]...",
        .description =
            "Loads the files, then reads forms, evaluates them and writes their values. It is all\n"
            "one run, so definitions and processes last from form to form. The time that each\n"
            "form took goes to standard error. Simulated time stands still at the prompt.\n\n"
            "Errors and deadlocks lead back to the prompt. Ctrl-C drops the line being typed, or\n"
            "stops the form and the processes that it started. Ctrl-D or (exit) ends the run.\n"
            "When the input is not a terminal there is no prompt, and Ctrl-C ends the run.",
        .examples = "paisim repl --ces 4\n"
                    "paisim repl fib.scm\n"
                    "echo '(pcall + 1 2)' | paisim repl -q",
        .run = options,
    };
    return options_parse(&syntax, argc, argv);
}

/* Reports an unreadable file before the run starts. A readable one is not opened here, since a
 * pipe can be read only once. */
static bool check_files(Operands files, Problem *problem) {
    bool readable = true;
    for (size_t i = 0; readable && i < files.count; i++) {
        if (access(files.items[i], R_OK) != 0) {
            Buffer text = {0};
            readable = text_file_read(files.items[i], &text, problem);
            buffer_free(&text);
        }
    }
    return readable;
}

static int run_repl(const RunRequest *request) {
    RunResult result;
    run_program(request, &result);
    if (request->repl->editor != NULL) {
        editor_close(request->repl->editor);
    }
    fputs(buffer_text(&result.warnings), stderr);
    if (result.sim.signal != 0) {
        die_by_signal(result.sim.signal);
    }
    if (result.sim.problem.status != STATUS_OK) {
        command_fail(&result.sim.problem);
    }
    run_result_free(&result);
    return result.exit_code;
}

int command_repl(int argc, char **argv) {
    RunOptions options = run_options_default(ENGINE_PROCESSES);
    const Operands files = parse(argc, argv, &options);
    Machine machine;
    Problem problem;
    if (!run_options_machine(&options, &machine, &problem) || !check_files(files, &problem)) {
        return command_fail(&problem);
    }
    Editor *editor = isatty(STDIN_FILENO) == 1 ? editor_open() : NULL;
    if (editor != NULL && !options.quiet) {
        fprintf(stderr, "PaiLisp on %" PRId64 " CE%s. Ctrl-C stops a form; Ctrl-D leaves.\n",
                machine.hardware.processors, machine.hardware.processors > 1 ? "s" : "");
    }
    const ReplOptions repl = {
        .read_line = editor != NULL ? editor_read_line : NULL,
        .editor = editor,
        .describe_form = options.quiet ? NULL : summary_of_form,
    };
    RunRequest request = run_options_request(&options, &machine);
    request.name = "repl";
    request.text = "";
    request.arguments = files.items;
    request.argument_count = files.count;
    request.repl = &repl;
    return run_repl(&request);
}
