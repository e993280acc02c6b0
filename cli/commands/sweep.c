/* paisim sweep: turns the command line into experiments, plans their runs and carries them out. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/arguments/options.h"
#include "cli/commands.h"
#include "cli/terminal/progress.h"
#include "cli/terminal/sweep_output.h"
#include "experiments/plan/experiment_file.h"
#include "experiments/sweep/diagnoses.h"
#include "plots/report/folder.h"
#include "support/escape.h"
#include "support/jobs.h"
#include "support/memory.h"
#include "support/words.h"

enum {
    NO_SEED = -1
};

typedef struct {
    RunOptions run;
    const char *ces;
    TextList variations;
    const char *baseline;
    const char *folder;
    int64_t jobs; /* 0 when not given. */
    bool no_explain;
    bool list;
    const char *shard_text;
    int64_t shard; /* From 1. */
    int64_t shard_count;
    Operands operands;
} Request;

static bool is_experiment_file(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot != NULL && strcasecmp(dot, ".json") == 0;
}

static void parse_shard(Request *request) {
    char *text = must_copy_text(request->shard_text != NULL ? request->shard_text : "1/1");
    char *count = text;
    const char *index = strsep(&count, "/");
    const bool valid = count != NULL && words_to_integer(index, &request->shard) &&
                       words_to_integer(count, &request->shard_count) && request->shard >= 1 &&
                       request->shard <= request->shard_count;
    free(text);
    if (!valid) {
        options_refuse("sweep", "--shard must be I/N with I from 1 to N, such as 2/8, not '%s'",
                       request->shard_text);
    }
}

static void check(const Request *request) {
    const size_t files = request->operands.count_before_dashes;
    if (files == 0) {
        options_refuse("sweep", "give at least one program file, or an experiment file");
    }
    for (size_t i = 0; files > 1 && i < files; i++) {
        if (is_experiment_file(request->operands.items[i])) {
            options_refuse("sweep", "give the experiment file %s alone; a suite runs several",
                           request->operands.items[i]);
        }
    }
    if (!request->list && (request->folder == NULL || request->folder[0] == '\0')) {
        options_refuse("sweep", "give a folder for the results with -o DIR");
    }
    if (request->baseline != NULL && choices_find(BASELINE_NAMES, request->baseline) < 0) {
        options_refuse("sweep", "--baseline must be one-ce, sequential or none, not '%s'",
                       request->baseline);
    }
}

static void parse(int argc, char **argv, Request *request) {
    const Option options[] = {
        {"ces", 'p', "LIST", "Numbers of CEs, such as 1-8 or 1,2,4-6 (default: 1 to all)",
         .text = &request->ces},
        {"vary", 0, "KEY=A,B", "A curve for each value of a machine key or `argument`; repeatable",
         .list = &request->variations},
        {"baseline", 0, "KIND", "What speedup is over: one-ce (default), sequential or none",
         .text = &request->baseline},
        {"no-explain", 0, NULL, "Do not rerun the programs to find why their curves flatten",
         .flag = &request->no_explain},
        {"output", 'o', "DIR", "The folder for the results", .text = &request->folder},
        {"jobs", 'j', "N", "Runs at a time (default: one per host core; 1 for native)",
         .integer = &request->jobs, .minimum = 1, .maximum = MAX_PARALLEL_JOBS},
        {"list", 0, NULL, "Print a line for each run, and run nothing", .flag = &request->list},
        {"shard", 0, "I/N", "Make only the Ith of N shares of the runs, for `paisim merge`",
         .text = &request->shard_text},
        {0},
    };
    const Syntax syntax = {
        .usage = "FILE.scm... -o DIR [OPTIONS] [-- ARGUMENTS]\n"
                 "EXPERIMENT.json -o DIR [OPTIONS]",
        .description =
            "Runs each program on each number of CEs, prints a table of speedups, and writes\n"
            "data, charts and report.html into DIR. The report says why each speedup curve\n"
            "flattens. Runs that DIR already has are not made again. Options override an\n"
            "experiment file. The programs get no input.",
        .examples = "paisim sweep fib.scm tarai.scm --ces 1-8 -o results\n"
                    "paisim sweep fib.scm --vary memory.latency_cycles=0,10,50 -o latency\n"
                    "paisim sweep experiment.json --shard 1/4 -o shard-1",
        .options = options,
        .run = &request->run,
    };
    request->operands = options_parse(&syntax, argc, argv);
    check(request);
    parse_shard(request);
}

/* ---- From the request to a plan ---- */

static void append_word(Buffer *command, const char *option, const char *word) {
    if (word != NULL) {
        buffer_format(command, "%s ", option);
        text_append_shell(command, word);
    }
}

/* The command that remakes the results. It leaves out -j, --shard and the real folder, so that all
 * the shards of a sweep have the same one. */
static void append_command(Buffer *command, const Request *request) {
    const RunOptions *run = &request->run;
    const Operands *operands = &request->operands;
    buffer_append_text(command, "paisim sweep");
    for (size_t i = 0; i < operands->count_before_dashes; i++) {
        append_word(command, "", operands->items[i]);
    }
    append_word(command, " -m", run->machine_given ? run->machine : NULL);
    append_word(command, " --ces", request->ces);
    for (size_t i = 0; i < run->settings.count; i++) {
        append_word(command, " --set", run->settings.items[i]);
    }
    for (size_t i = 0; i < request->variations.count; i++) {
        append_word(command, " --vary", request->variations.items[i]);
    }
    append_word(command, " --baseline", request->baseline);
    buffer_append_text(command, request->no_explain ? " --no-explain" : "");
    append_word(command, " --engine", run->engine == ENGINE_NATIVE ? "native" : NULL);
    if (run->seed != NO_SEED) {
        buffer_format(command, " --seed %" PRId64, run->seed);
    }
    if (run->max_cycles != CYCLES_NEVER) {
        buffer_format(command, " --max-cycles %" PRId64, run->max_cycles);
    }
    buffer_append_text(command, " -o results");
    for (size_t i = operands->count_before_dashes; i < operands->count; i++) {
        append_word(command, i == operands->count_before_dashes ? " --" : "", operands->items[i]);
    }
}

/* Options replace what an experiment file says, apart from --set and --vary, which add to it. */
static bool apply_options(Pool *pool, const Request *request, Experiment *experiment,
                          Problem *problem) {
    const RunOptions *run = &request->run;
    if (run->machine_given || experiment->machines.count == 0) {
        experiment->machines.count = 0;
        LIST_ADD(pool, experiment->machines, run->machine);
    }
    if (run->seed != NO_SEED || experiment->seeds.count == 0) {
        experiment->seeds.count = 0;
        LIST_ADD(pool, experiment->seeds,
                 run->seed != NO_SEED ? run->seed : run_options_default(run->engine).seed);
    }
    if (run->max_cycles != CYCLES_NEVER) {
        experiment->max_cycles = run->max_cycles;
    }
    if (request->baseline != NULL) {
        experiment->baseline = (Baseline)choices_find(BASELINE_NAMES, request->baseline);
    }
    experiment->no_explain |= request->no_explain;
    experiment->engine = run->engine;
    for (size_t i = 0; i < run->settings.count; i++) {
        LIST_ADD(pool, experiment->overrides, run->settings.items[i]);
    }
    for (size_t i = request->operands.count_before_dashes; i < request->operands.count; i++) {
        LIST_ADD(pool, experiment->arguments, request->operands.items[i]);
    }
    Problem cause;
    for (size_t i = 0; i < request->variations.count; i++) {
        const char *variation = request->variations.items[i];
        if (!experiment_parse_variation(pool, experiment, variation, &cause)) {
            return problem_set(problem, cause.status, "--vary %s: %s", variation, cause.text);
        }
    }
    experiment->has_ces |= request->ces != NULL;
    return request->ces == NULL || ce_list_parse(request->ces, &experiment->ces, &cause) ||
           problem_set(problem, cause.status, "--ces: %s", cause.text);
}

static bool make_plan(Pool *pool, const Request *request, Plan *plan, Problem *problem) {
    const Operands *operands = &request->operands;
    Suite suite = {0};
    bool valid = true;
    if (is_experiment_file(operands->items[0])) {
        valid = experiment_file_read(pool, operands->items[0], &suite, problem);
    } else {
        Experiment experiment = {.max_cycles = CYCLES_NEVER};
        for (size_t i = 0; i < operands->count_before_dashes; i++) {
            LIST_ADD(pool, experiment.programs, (ProgramEntry){.file = operands->items[i]});
        }
        LIST_ADD(pool, suite.experiments, experiment);
    }
    FOR_EACH(experiment, suite.experiments) {
        valid = valid && apply_options(pool, request, experiment, problem);
    }
    Buffer command = {0};
    append_command(&command, request);
    const char *text = pool_text(pool, &command);
    return valid && plan_create(pool, &suite, text, plan, problem);
}

/* ---- Carrying it out ---- */

static int list_runs(const Plan *plan, const SweepOptions *options) {
    Buffer lines = {0};
    for (size_t i = 0; i < plan->runs.count; i++) {
        if (sweep_has_run(options, i)) {
            planned_run_describe(&lines, &plan->runs.items[i], i);
        }
    }
    Problem problem;
    return sweep_output_print(&lines, "list", &problem) ? STATUS_OK : command_fail(&problem);
}

static SweepOptions sweep_options(const Request *request) {
    /* Native runs are timed by the wall clock, so they would slow each other down. */
    const size_t usual = request->run.engine == ENGINE_NATIVE ? 1 : jobs_host_cores();
    return (SweepOptions){
        .folder = request->folder,
        .parallel_runs = request->jobs > 0 ? (size_t)request->jobs : usual,
        .shard = (size_t)request->shard - 1,
        .shard_count = (size_t)request->shard_count,
        .show_progress = !request->run.quiet && isatty(STDERR_FILENO) ? progress_show : NULL,
    };
}

static int carry_out(Pool *pool, const Request *request, Plan *plan) {
    const SweepOptions options = sweep_options(request);
    if (request->list) {
        return list_runs(plan, &options);
    }
    const bool is_shard = request->shard_text != NULL;
    Problem problem;
    Sweep sweep;
    if ((!is_shard && !folder_prepare(pool, request->folder, &plan->report, &problem)) ||
        !sweep_run(pool, plan, &options, &sweep, &problem)) {
        return command_fail(&problem);
    }
    if (!request->run.quiet) {
        fprintf(stderr, "Runs:   %zu made, %zu reused\n", sweep.made, sweep.reused);
    }
    const DiagnosisCounts counts = sweep_diagnose(pool, plan, &options, sweep.outcomes);
    if (!request->run.quiet && counts.made + counts.reused > 0) {
        fprintf(stderr, "Curves: %zu diagnosed, %zu as before\n", counts.made, counts.reused);
    }
    return is_shard ? sweep_output_failures(pool, plan, sweep.outcomes)
                    : sweep_output_present(pool, request->folder, plan, sweep.outcomes,
                                           request->run.quiet);
}

int command_sweep(int argc, char **argv) {
    Request request = {.run = run_options_default(ENGINE_SINGLE)};
    request.run.seed = NO_SEED;
    parse(argc, argv, &request);
    Pool pool = {0};
    Plan plan;
    Problem problem;
    const int exit_code = make_plan(&pool, &request, &plan, &problem)
                              ? carry_out(&pool, &request, &plan)
                              : command_fail(&problem);
    pool_free(&pool);
    return exit_code;
}
