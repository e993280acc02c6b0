#include "experiments/plan/plan.h"

#include <stdlib.h>
#include <string.h>

#include "experiments/plan/about.h"
#include "experiments/plan/digest.h"
#include "experiments/plan/plan_checks.h"
#include "interp/config/machine_file.h"
#include "support/escape.h"
#include "support/memory.h"
#include "support/text_file.h"

typedef struct {
    Plan *plan;
    json_t *library; /* The digest of the built-in PaiLisp files. */
    size_t sample_count;
    Problem *problem;

    /* Of the experiment in hand. */
    const Experiment *experiment;
    Machine *machines;
    json_t *name;
    json_t *points;
} Planner;

/* A curve in the making. Each step of the walk works on its own copy. */
typedef struct {
    const json_t *program;
    json_t *name; /* The program's. */
    json_t *text;
    json_t *digest; /* Of the text. */
    Machine machine;
    const char *machine_name; /* NULL unless there are several. */
    const json_t *condition;  /* May be NULL. */
    json_t *settings;
} Curve;

/* Takes over a text of any bytes, and gives one that is fit for a file. */
static json_t *finish_text(Buffer *text) {
    json_t *string = json_file_string(buffer_text(text));
    buffer_free(text);
    return string;
}

static json_t *arguments_of(const Experiment *experiment, const Curve *curve) {
    json_t *arguments = json_array();
    json_array_append(arguments, json_object_get(curve->settings, "argument"));
    json_array_extend(arguments, json_object_get(curve->program, "arguments"));
    json_array_extend(arguments, json_object_get(curve->condition, "arguments"));
    json_array_extend(arguments, experiment->arguments);
    return arguments;
}

static json_t *name_curve(const Curve *curve) {
    Buffer name = {0};
    buffer_append_text(&name, json_string_value(curve->name));
    if (curve->machine_name != NULL) {
        buffer_format(&name, ", %s", curve->machine_name);
    }
    if (curve->condition != NULL) {
        buffer_format(&name, ", %s", member_text(curve->condition, "name"));
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(curve->settings, key, value) {
        buffer_format(&name, ", %s=%s", key, json_string_value(value));
    }
    return finish_text(&name);
}

/* Adds the run unless the plan has it, and returns its key, which the plan owns. */
static json_t *add_run(Planner *planner, const Curve *curve, const Machine *machine, int64_t seed) {
    Plan *plan = planner->plan;
    PlannedRun run = {
        .path = json_incref(json_object_get(curve->program, "file")),
        .text = json_incref(curve->text),
        .arguments = arguments_of(planner->experiment, curve),
        .machine = *machine,
        .engine = planner->experiment->engine,
        .seed = seed,
        .max_cycles = planner->experiment->max_cycles,
        .is_checked = member_text(curve->program, "expect") != NULL,
    };
    run.key = planned_run_key(&run, planner->library, curve->digest);
    const json_t *index = json_object_get(plan->run_index, json_string_value(run.key));
    if (index != NULL) {
        PlannedRun *same = &plan->runs[json_integer_value(index)];
        same->is_checked |= run.is_checked;
        planned_run_free(&run);
        return same->key;
    }
    json_object_set_new(plan->run_index, json_string_value(run.key),
                        json_integer((json_int_t)plan->run_count));
    json_array_append_new(json_object_get(plan->outline, "runs"),
                          json_pack("{sO sO so sI sI sb}", "key", run.key, "experiment",
                                    planner->name, "curve", name_curve(curve), "ces",
                                    (json_int_t)machine->hardware.processors, "seed",
                                    (json_int_t)seed, "sequential", machine->sequential));
    /* The room doubles whenever the count reaches a power of two. */
    if ((plan->run_count & (plan->run_count - 1)) == 0) {
        plan->runs = must_resize(plan->runs, 2 * plan->run_count + 1, sizeof run);
    }
    plan->runs[plan->run_count++] = run;
    return run.key;
}

/* Appends to `keys` that of each seed's run. */
static bool add_runs(Planner *planner, const Curve *curve, const Machine *machine, json_t *keys) {
    const json_t *seeds = planner->experiment->seeds;
    for (size_t i = 0; i < json_array_size(seeds); i++) {
        const int64_t seed = json_integer_value(json_array_get(seeds, i));
        json_array_append(keys, add_run(planner, curve, machine, seed));
    }
    return machine_check(machine, planner->problem);
}

static bool add_point(Planner *planner, const Curve *curve, uint32_t ces, json_t *baselines) {
    json_t *names =
        json_pack("{so sO so ss* sO* so si}", "curve", name_curve(curve), "program", curve->name,
                  "file", json_file_string(member_text(curve->program, "file")), "machine",
                  curve->machine_name, "condition", json_object_get(curve->condition, "name"),
                  "settings", json_copy(curve->settings), "ces", (int)ces);
    json_t *keys = json_array();
    json_array_append_new(planner->points,
                          json_pack("{so sf sO* so sO}", "names", names, "cycle_ns",
                                    curve->machine.hardware.cycle_ns, "expect",
                                    json_object_get(curve->program, "expect"), "runs", keys,
                                    "baselines", baselines));
    Machine machine = curve->machine;
    machine.hardware.processors = ces;
    return add_runs(planner, curve, &machine, keys);
}

static bool count_samples(Planner *planner, size_t count) {
    planner->sample_count += count;
    return plan_check_size(planner->sample_count, planner->problem);
}

static bool add_curve(Planner *planner, const Curve *curve) {
    const Experiment *experiment = planner->experiment;
    const CeList list =
        experiment->has_ces ? experiment->ces : ce_list_up_to(curve->machine.hardware.processors);
    Machine alone = curve->machine;
    alone.hardware.processors = 1;
    alone.sequential |= experiment->baseline == BASELINE_SEQUENTIAL;
    json_t *baselines = json_array();
    bool valid =
        experiment->baseline == BASELINE_NONE || add_runs(planner, curve, &alone, baselines);
    for (uint32_t ces = 1; valid && ces <= MAX_CES; ces++) {
        valid = !list.has[ces] || (count_samples(planner, json_array_size(experiment->seeds)) &&
                                   add_point(planner, curve, ces, baselines));
    }
    json_decref(baselines);
    return valid;
}

/* Adds a curve for each combination of the variations from the iterator's on. */
static bool add_variants(Planner *planner, Curve curve, void *variation) {
    if (variation == NULL) {
        return add_curve(planner, &curve);
    }
    const char *key = json_object_iter_key(variation);
    const json_t *values = json_object_iter_value(variation);
    void *next = json_object_iter_next(planner->experiment->variations, variation);
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(values); i++) {
        json_t *value = json_array_get(values, i);
        json_object_set(curve.settings, key, value);
        Buffer assignment = {0};
        buffer_format(&assignment, "%s=%s", key, json_string_value(value));
        valid = (strcmp(key, "argument") == 0 ||
                 machine_set(&curve.machine, assignment.bytes, planner->problem)) &&
                add_variants(planner, curve, next);
        buffer_free(&assignment);
    }
    return valid;
}

static bool apply(const json_t *overrides, Machine *machine, Problem *problem) {
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(overrides); i++) {
        valid = machine_set(machine, json_string_value(json_array_get(overrides, i)), problem);
    }
    return valid;
}

static bool add_conditions(Planner *planner, Curve curve) {
    const Experiment *experiment = planner->experiment;
    const Machine machine = curve.machine;
    bool valid = true;
    for (size_t i = 0; valid && (i == 0 || i < json_array_size(experiment->conditions)); i++) {
        curve.condition = json_array_get(experiment->conditions, i);
        curve.machine = machine;
        valid = apply(json_object_get(curve.condition, "set"), &curve.machine, planner->problem) &&
                add_variants(planner, curve, json_object_iter(experiment->variations));
    }
    return valid;
}

static bool add_program(Planner *planner, const json_t *program, const char *name) {
    Buffer text = {0};
    bool valid = text_file_read(member_text(program, "file"), &text, planner->problem);
    Curve curve = {
        .program = program,
        .name = json_file_string(name),
        .text = json_stringn_nocheck(buffer_text(&text), text.length),
        .digest = digest_bytes(text.bytes, text.length),
        .settings = json_object(),
    };
    const size_t machine_count = json_array_size(planner->experiment->machines);
    for (size_t i = 0; valid && i < machine_count; i++) {
        curve.machine = planner->machines[i];
        curve.machine_name = machine_count > 1 ? planner->machines[i].hardware.name : NULL;
        valid = add_conditions(planner, curve);
    }
    json_decref(curve.name);
    json_decref(curve.text);
    json_decref(curve.digest);
    json_decref(curve.settings);
    buffer_free(&text);
    return valid;
}

/* A program with no name goes by its stem, or by its path if another has the same stem. */
static bool add_programs(Planner *planner) {
    const json_t *programs = planner->experiment->programs;
    const size_t count = json_array_size(programs);
    Buffer *stems = must_allocate(count, sizeof *stems);
    json_t *is_shared = json_object();
    for (size_t i = 0; i < count; i++) {
        text_append_stem(&stems[i], member_text(json_array_get(programs, i), "file"));
        const char *stem = buffer_text(&stems[i]);
        json_object_set_new_nocheck(is_shared, stem,
                                    json_boolean(json_object_get(is_shared, stem) != NULL));
    }
    json_t *seen = json_object();
    bool valid = true;
    for (size_t i = 0; i < count; i++) {
        const json_t *program = json_array_get(programs, i);
        const char *name = member_text(program, "name");
        if (name == NULL) {
            name = buffer_text(&stems[i]);
            name = json_is_true(json_object_get(is_shared, name)) ? member_text(program, "file")
                                                                  : name;
        }
        valid = valid && plan_claim_name(seen, "program", name, planner->problem) &&
                add_program(planner, program, name);
        buffer_free(&stems[i]);
    }
    json_decref(seen);
    json_decref(is_shared);
    free(stems);
    return valid;
}

static bool load_machines(Planner *planner) {
    const Experiment *experiment = planner->experiment;
    json_t *seen = json_object();
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(experiment->machines); i++) {
        Machine *machine = &planner->machines[i];
        valid = machine_load(json_string_value(json_array_get(experiment->machines, i)), machine,
                             planner->problem) &&
                apply(experiment->overrides, machine, planner->problem) &&
                plan_claim_name(seen, "machine", machine->hardware.name, planner->problem);
    }
    json_decref(seen);
    return valid;
}

static bool add_experiment(Planner *planner, const Experiment *experiment) {
    Buffer stem = {0};
    text_append_stem(&stem, experiment->path != NULL ? experiment->path : "sweep");
    planner->experiment = experiment;
    planner->machines = must_allocate(json_array_size(experiment->machines), sizeof(Machine));
    planner->name = finish_text(&stem);
    planner->points = json_array();
    json_t *entry = json_pack("{so so}", "name", planner->name, "points", planner->points);
    json_array_append_new(json_object_get(planner->plan->outline, "experiments"), entry);
    const bool valid = plan_check_experiment(experiment, planner->problem) &&
                       load_machines(planner) && add_programs(planner);
    if (valid) {
        json_object_set_new(entry, "about", experiment_about(experiment, planner->machines));
    }
    free(planner->machines);
    if (experiment->path == NULL) {
        return valid;
    }
    if (!valid) {
        const Problem cause = *planner->problem;
        return problem_set(planner->problem, cause.status, "%s: %s", experiment->path, cause.text);
    }
    return plan_check_requests(experiment, planner->points, planner->problem);
}

bool plan_create(const Study *study, const char *command, Plan *plan, Problem *problem) {
    *plan = (Plan){
        .outline =
            json_pack("{ss so sO* s[] s[]}", "format", "paisim-plan", "command",
                      json_file_string(command), "suite", study->suite, "runs", "experiments"),
        .run_index = json_object(),
    };
    Planner planner = {.plan = plan, .library = planned_run_library(), .problem = problem};
    bool valid = true;
    for (size_t i = 0; valid && i < study->count; i++) {
        valid = add_experiment(&planner, &study->experiments[i]);
    }
    json_decref(planner.library);
    return valid;
}

void plan_free(Plan *plan) {
    for (size_t i = 0; i < plan->run_count; i++) {
        planned_run_free(&plan->runs[i]);
    }
    free(plan->runs);
    json_decref(plan->run_index);
    json_decref(plan->outline);
}
