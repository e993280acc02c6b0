#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "experiments/sweep.h"
#include "experiments/workers.h"
#include "plots/folder.h"
#include "plots/table.h"
#include "plots/text.h"

typedef struct {
    RunOptions run;
    const char *ces;
    TextList variations;
    const char *folder;
    int64_t jobs; /* 0 when not given. */
    Operands operands;
    Buffer command;
} Request;

static void parse(int argc, char **argv, Request *request) {
    const Option options[] = {
        {"ces", 'p', "LIST", "Numbers of CEs, such as 1-8 or 1,2,4-6 (default: 1 to all)",
         .text = &request->ces},
        {"vary", 0, "KEY=A,B", "A curve for each value of a machine key or `argument`; repeatable",
         .list = &request->variations},
        {"output", 'o', "DIR", "The folder for the results", .text = &request->folder},
        {"jobs", 'j', "N", "Runs at a time (default: one per host core; 1 for native)",
         .integer = &request->jobs, .minimum = 1, .maximum = MAX_WORKERS},
        {0},
    };
    const Syntax syntax = {
        .usage = "FILE.scm... -o DIR [OPTIONS] [-- ARGUMENTS]",
        .description =
            "Runs each program on each number of CEs, prints a table of speedups over 1 CE,\n"
            "and writes results.csv, results.json, speedup.svg and report.html into DIR.\n"
            "The programs get no input, and their output is discarded.",
        .examples = "paisim sweep fib.scm tarai.scm --ces 1-8 -o results\n"
                    "paisim sweep fib.scm --vary memory.latency_cycles=0,10,50 -o latency",
        .options = options,
        .run = &request->run,
    };
    request->operands = options_parse(&syntax, argc, argv);
    if (request->operands.count_before_dashes == 0) {
        options_refuse("sweep", "give at least one program file");
    }
    if (request->folder == NULL || request->folder[0] == '\0') {
        options_refuse("sweep", "give a folder for the results with -o DIR");
    }
}

static bool make_experiment(const Request *request, Experiment *experiment, Problem *problem) {
    const Operands *operands = &request->operands;
    const size_t programs = operands->count_before_dashes;
    *experiment = (Experiment){
        .programs = {operands->items, programs},
        .arguments = {operands->items + programs, operands->count - programs},
        .overrides = {request->run.settings.items, request->run.settings.count},
        .variations = {request->variations.items, request->variations.count},
        .engine = request->run.engine,
        .seed = request->run.seed,
        .max_cycles = request->run.max_cycles,
    };
    if (!run_options_machine(&request->run, &experiment->machine, problem)) {
        return false;
    }
    experiment->ces = ce_list_up_to(experiment->machine.processors);
    Problem cause;
    return request->ces == NULL || ce_list_parse(request->ces, &experiment->ces, &cause) ||
           problem_set(problem, cause.status, "--ces: %s", cause.text);
}

static void show_progress(size_t done, size_t total) {
    fputs("\r\033[K", stderr);
    if (done < total) {
        fprintf(stderr, "%zu of %zu runs done", done, total);
    }
}

static SweepOptions sweep_options(const Request *request) {
    /* Native runs are timed by the wall clock, so they would slow each other down. */
    const size_t usual = request->run.engine == ENGINE_NATIVE ? 1 : workers_available();
    return (SweepOptions){
        .workers = request->jobs > 0 ? (size_t)request->jobs : usual,
        .show_progress = !request->run.quiet && isatty(STDERR_FILENO) ? show_progress : NULL,
    };
}

static bool print_table(const Results *results, Problem *problem) {
    Buffer table = {0};
    table_append_text(&table, results);
    const bool printed = fputs(buffer_text(&table), stdout) != EOF && fflush(stdout) == 0;
    if (!printed) {
        problem_set(problem, STATUS_HOST, "cannot write the table: %s", strerror(errno));
    }
    buffer_free(&table);
    return printed;
}

static void name_file(const char *label, const char *folder, FolderFile file) {
    char *path = folder_path(folder, file);
    fprintf(stderr, "%-7s %s\n", label, path);
    free(path);
}

/* The files come first, so that a closed standard output loses nothing. */
static int present(const Request *request, const Sweep *sweep) {
    const Report report = {
        .results = &sweep->results,
        .failures = buffer_text(&sweep->failures),
        .command = buffer_text(&request->command),
    };
    Problem problem = {STATUS_OK, ""};
    const bool saved = folder_write_data(request->folder, &sweep->results, &problem);
    const bool charted = saved && folder_write_report(request->folder, report, &problem);
    Problem printing;
    if (!print_table(&sweep->results, &printing) && charted) {
        problem = printing;
    }
    if (!request->run.quiet) {
        fputs(buffer_text(&sweep->warnings), stderr);
    }
    fputs(report.failures, stderr);
    if (saved && !request->run.quiet) {
        name_file("Data:", request->folder, FOLDER_CSV);
    }
    if (charted && !request->run.quiet) {
        name_file("Chart:", request->folder, FOLDER_CHART);
        name_file("Report:", request->folder, FOLDER_REPORT);
    }
    if (problem.status != STATUS_OK) {
        command_fail(&problem);
    }
    return saved && sweep->exit_code != 0 ? sweep->exit_code : (int)problem.status;
}

static int carry_out(const Request *request) {
    Experiment experiment;
    Problem problem;
    if (!make_experiment(request, &experiment, &problem)) {
        return command_fail(&problem);
    }
    Plan plan;
    if (!plan_create(&experiment, &plan, &problem) || !folder_prepare(request->folder, &problem)) {
        plan_free(&plan);
        return command_fail(&problem);
    }
    const SweepOptions options = sweep_options(request);
    Sweep sweep = sweep_run(&plan, &options);
    const int exit_code = present(request, &sweep);
    sweep_free(&sweep);
    plan_free(&plan);
    return exit_code;
}

int command_sweep(int argc, char **argv) {
    Request request = {.run = run_options_default(ENGINE_SINGLE)};
    /* Parsing reorders argv, and the report shows the command as it was typed. */
    buffer_append_text(&request.command, "paisim");
    for (int i = 0; i < argc; i++) {
        buffer_append_byte(&request.command, ' ');
        text_append_shell(&request.command, argv[i]);
    }
    parse(argc, argv, &request);
    const int exit_code = carry_out(&request);
    buffer_free(&request.command);
    return exit_code;
}
