#include "experiments/sweep.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "experiments/workers.h"
#include "interp/run.h"
#include "sim/machine_file.h"
#include "support/json_file.h"
#include "support/memory.h"

/* A run's outcome is an object with "status" and, where they apply, "error", "stats" and
 * "warnings". */
typedef struct {
    const Plan *plan;
    const SweepOptions *options;
    json_t **outcomes; /* In the plan's order. */
    size_t done;
} Progress;

static int outcome_status(const json_t *outcome) {
    return (int)json_integer_value(json_object_get(outcome, "status"));
}

static const char *outcome_text(const json_t *outcome, const char *key) {
    const char *text = json_string_value(json_object_get(outcome, key));
    return text != NULL ? text : "";
}

static json_t *failed_outcome(int status, const char *error) {
    return json_pack("{si so}", "status", status, "error", json_file_string(error));
}

static json_t *outcome_of(const RunRequest *request, const RunResult *result) {
    if (result->sim.problem.status != STATUS_OK) {
        return failed_outcome((int)result->sim.problem.status, result->sim.problem.text);
    }
    if (result->sim.signal != 0) {
        return failed_outcome(STATUS_HOST, "the run was ended by a signal");
    }
    /* As for a shell, only the low byte counts. */
    const uint8_t exit_code = (uint8_t)result->exit_code;
    if (exit_code != 0) {
        return failed_outcome(exit_code, "the program called exit with a failing status; "
                                         "`paisim run` shows its output");
    }
    json_t *stats = run_statistics(request, result);
    json_object_del(stats, "host");
    return json_pack("{si so so}", "status", 0, "stats", stats, "warnings",
                     json_file_string(buffer_text(&result->warnings)));
}

/* The varied argument comes before those that all runs get. The caller frees the array. */
static const char **list_arguments(const Texts *common, const Variant *variant, size_t *count) {
    const char **arguments = (const char **)must_allocate(common->count + 1, sizeof *arguments);
    *count = 0;
    if (variant->argument != NULL) {
        arguments[(*count)++] = json_string_value(variant->argument);
    }
    for (size_t i = 0; i < common->count; i++) {
        arguments[(*count)++] = common->items[i];
    }
    return arguments;
}

static json_t *do_run(void *context, size_t index) {
    const Plan *plan = ((const Progress *)context)->plan;
    const PlannedRun *run = &plan->runs[index];
    const Machine machine = planned_machine(run);
    const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nowhere < 0) {
        Problem problem;
        problem_set(&problem, STATUS_HOST, "/dev/null: %s", strerror(errno));
        return failed_outcome(STATUS_HOST, problem.text);
    }
    size_t count = 0;
    const char **arguments = list_arguments(&plan->experiment->arguments, run->variant, &count);
    const RunRequest request = {
        .name = run->program->path,
        .text = buffer_text(&run->program->text),
        .text_length = run->program->text.length,
        .arguments = arguments,
        .argument_count = count,
        .machine = &machine,
        .engine = plan->experiment->engine,
        .seed = (uint64_t)plan->experiment->seed,
        .max_cycles = plan->experiment->max_cycles,
        .input_fd = nowhere,
        .output_fd = nowhere,
        .error_fd = nowhere,
    };
    RunResult result = {0};
    run_program(&request, &result);
    json_t *outcome = outcome_of(&request, &result);
    run_result_free(&result);
    free((void *)arguments);
    close(nowhere);
    return outcome;
}

static void finish_run(void *context, size_t index, json_t *answer, const Problem *loss) {
    Progress *progress = context;
    progress->outcomes[index] =
        answer != NULL ? answer : failed_outcome((int)loss->status, loss->text);
    progress->done++;
    if (progress->options->show_progress != NULL) {
        progress->options->show_progress(progress->done, progress->plan->run_count);
    }
}

static json_t *texts_to_json(const Texts *texts) {
    json_t *array = json_array();
    for (size_t i = 0; i < texts->count; i++) {
        json_array_append_new(array, json_file_string(texts->items[i]));
    }
    return array;
}

static json_t *describe(const Experiment *experiment) {
    return json_pack(
        "{si ss sI so so so}", "model", MODEL_VERSION, "timing",
        experiment->engine == ENGINE_NATIVE ? "wall" : "simulated", "seed",
        (json_int_t)experiment->seed, "arguments", texts_to_json(&experiment->arguments), "set",
        texts_to_json(&experiment->overrides), "machine", machine_to_json(&experiment->machine));
}

static void add_point(Results *results, const PlannedRun *run, json_t *outcome,
                      const json_t *baseline) {
    Buffer curve = {0};
    planned_append_curve_name(&curve, run);
    json_t *point = json_pack("{so so so sO si}", "curve", json_file_string(buffer_text(&curve)),
                              "program", json_file_string(buffer_text(&run->program->name)), "file",
                              json_file_string(run->program->path), "settings",
                              run->variant->settings, "ces", (int)run->ces);
    buffer_free(&curve);
    json_object_update(point, outcome);
    json_object_del(point, "warnings");
    const json_t *cycles = json_object_get(json_object_get(baseline, "stats"), "measured_cycles");
    Problem problem;
    if (!results_add(results, point, json_integer_value(cycles), &problem)) {
        /* run_statistics gives all that a point needs. */
        abort();
    }
}

/* Describes the failure of run `first`, and of the next runs of its curve that failed alike. */
static void append_failure(Buffer *out, const Progress *progress, size_t first) {
    const PlannedRun *runs = progress->plan->runs;
    planned_append_curve_name(out, &runs[first]);
    buffer_format(out, " failed on %u", runs[first].ces);
    size_t last = first;
    while (last + 1 < progress->plan->run_count && runs[last + 1].ces != 1 &&
           json_equal(progress->outcomes[last + 1], progress->outcomes[first])) {
        last++;
    }
    if (last > first) {
        buffer_format(out, " to %u", runs[last].ces);
    }
    buffer_format(out, " %s: %s\n", runs[last].ces == 1 ? "CE, so it has no speedups" : "CEs",
                  outcome_text(progress->outcomes[first], "error"));
}

static void gather_messages(Sweep *sweep, const Progress *progress) {
    bool curve_has_warned = false;
    for (size_t i = 0; i < progress->plan->run_count; i++) {
        const PlannedRun *run = &progress->plan->runs[i];
        const json_t *outcome = progress->outcomes[i];
        const bool starts_curve = run->baseline == i;
        if (outcome_status(outcome) != 0 &&
            (starts_curve || !json_equal(outcome, progress->outcomes[i - 1]))) {
            append_failure(&sweep->failures, progress, i);
        }
        if (sweep->exit_code == 0) {
            sweep->exit_code = outcome_status(outcome);
        }
        curve_has_warned = curve_has_warned && !starts_curve;
        if (!curve_has_warned && outcome_text(outcome, "warnings")[0] != '\0') {
            planned_append_curve_name(&sweep->warnings, run);
            buffer_format(&sweep->warnings, " on %u CE%s: %s", run->ces, run->ces == 1 ? "" : "s",
                          outcome_text(outcome, "warnings"));
            curve_has_warned = true;
        }
    }
}

Sweep sweep_run(const Plan *plan, const SweepOptions *options) {
    json_t **outcomes = (json_t **)must_allocate(plan->run_count, sizeof(json_t *));
    Progress progress = {.plan = plan, .options = options, .outcomes = outcomes};
    const Jobs jobs = {plan->run_count, &progress, do_run, finish_run};
    workers_run(&jobs, options->workers);

    Sweep sweep = {.results = results_create(describe(plan->experiment))};
    for (size_t i = 0; i < plan->run_count; i++) {
        const PlannedRun *run = &plan->runs[i];
        if (run->listed) {
            add_point(&sweep.results, run, outcomes[i], outcomes[run->baseline]);
        }
    }
    gather_messages(&sweep, &progress);
    for (size_t i = 0; i < plan->run_count; i++) {
        json_decref(outcomes[i]);
    }
    free((void *)outcomes);
    return sweep;
}

void sweep_free(Sweep *sweep) {
    results_free(&sweep->results);
    buffer_free(&sweep->failures);
    buffer_free(&sweep->warnings);
}
