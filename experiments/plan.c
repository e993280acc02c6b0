#include "experiments/plan.h"

#include <stdlib.h>
#include <string.h>

#include "experiments/digest.h"
#include "plots/folder.h"
#include "plots/text.h"
#include "sim/machine_file.h"
#include "support/embedded.h"
#include "support/memory.h"
#include "support/text_file.h"
#include "support/words.h"

typedef struct {
    Plan *plan;
    json_t *library;   /* The digest of the built-in PaiLisp files. */
    json_t *run_index; /* From key to index. */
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

static json_t *digest_library(void) {
    json_t *digests = json_object();
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, "interp/", strlen("interp/")) == 0) {
            json_object_set_new(digests, file->path, digest_bytes(file->text, file->length));
        }
    }
    json_t *digest = digest_json(digests);
    json_decref(digests);
    return digest;
}

static const char *timing_of(Engine engine) {
    return engine == ENGINE_NATIVE ? "wall" : "simulated";
}

/* Takes over a text of any bytes, and gives one that is fit for a file. */
static json_t *finish_text(Buffer *text) {
    json_t *string = json_file_string(buffer_text(text));
    buffer_free(text);
    return string;
}

static json_t *digest_texts(const json_t *texts) {
    json_t *digests = json_array();
    for (size_t i = 0; i < json_array_size(texts); i++) {
        const json_t *text = json_array_get(texts, i);
        json_array_append_new(digests,
                              digest_bytes(json_string_value(text), json_string_length(text)));
    }
    return digests;
}

static json_t *key_of(const Planner *planner, const Curve *curve, const PlannedRun *run) {
    json_t *causes =
        json_pack("[i O o O o o s I I]", MODEL_VERSION, planner->library,
                  digest_bytes(json_string_value(run->path), json_string_length(run->path)),
                  curve->digest, digest_texts(run->arguments), machine_to_json(&run->machine),
                  timing_of(run->engine), (json_int_t)run->seed, (json_int_t)run->max_cycles);
    json_t *key = digest_json(causes);
    json_decref(causes);
    return key;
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

static void free_run(PlannedRun *run) {
    json_decref(run->key);
    json_decref(run->path);
    json_decref(run->text);
    json_decref(run->arguments);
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
    run.key = key_of(planner, curve, &run);
    const json_t *index = json_object_get(planner->run_index, json_string_value(run.key));
    if (index != NULL) {
        PlannedRun *same = &plan->runs[json_integer_value(index)];
        same->is_checked |= run.is_checked;
        free_run(&run);
        return same->key;
    }
    json_object_set_new(planner->run_index, json_string_value(run.key),
                        json_integer((json_int_t)plan->run_count));
    json_array_append_new(json_object_get(plan->outline, "runs"),
                          json_pack("{sO sO so sI sI sb}", "key", run.key, "experiment",
                                    planner->name, "curve", name_curve(curve), "ces",
                                    (json_int_t)machine->processors, "seed", (json_int_t)seed,
                                    "sequential", machine->sequential));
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
    json_array_append_new(planner->points, json_pack("{so sf sO* so sO}", "names", names,
                                                     "cycle_ns", curve->machine.cycle_ns, "expect",
                                                     json_object_get(curve->program, "expect"),
                                                     "runs", keys, "baselines", baselines));
    Machine machine = curve->machine;
    machine.processors = ces;
    return add_runs(planner, curve, &machine, keys);
}

static bool check_size(size_t sample_count, Problem *problem) {
    return sample_count <= PLAN_MAX_SAMPLES ||
           problem_set(problem, STATUS_USAGE,
                       "the sweep has over %d points, counting each seed; split it into several",
                       PLAN_MAX_SAMPLES);
}

static bool count_samples(Planner *planner, size_t count) {
    planner->sample_count += count;
    return check_size(planner->sample_count, planner->problem);
}

/* An empty list counts once, and a product past the limit grows no further. */
static size_t times(size_t product, size_t count) {
    return product > PLAN_MAX_SAMPLES || count == 0 ? product : product * count;
}

/* Refuses most oversized experiments without planning them. */
static bool check_least_size(const Experiment *experiment, Problem *problem) {
    size_t product = 0;
    for (size_t ces = 1; ces <= MAX_CES; ces++) {
        product += experiment->has_ces ? experiment->ces.has[ces] : ces == 1;
    }
    product = times(product, json_array_size(experiment->programs));
    product = times(product, json_array_size(experiment->machines));
    product = times(product, json_array_size(experiment->conditions));
    product = times(product, json_array_size(experiment->seeds));
    const char *key = NULL;
    json_t *values = NULL;
    json_object_foreach(experiment->variations, key, values) {
        product = times(product, json_array_size(values));
    }
    return check_size(product, problem);
}

static bool add_curve(Planner *planner, const Curve *curve) {
    const Experiment *experiment = planner->experiment;
    const CeList list =
        experiment->has_ces ? experiment->ces : ce_list_up_to(curve->machine.processors);
    Machine alone = curve->machine;
    alone.processors = 1;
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
        curve.machine_name = machine_count > 1 ? planner->machines[i].name : NULL;
        valid = add_conditions(planner, curve);
    }
    json_decref(curve.name);
    json_decref(curve.text);
    json_decref(curve.digest);
    json_decref(curve.settings);
    buffer_free(&text);
    return valid;
}

/* `seen` serves as a set. */
static bool claim(json_t *seen, const char *kind, const char *name, Problem *problem) {
    if (json_object_get(seen, name) != NULL) {
        return problem_set(problem, STATUS_USAGE, "the %s '%s' is given twice%s", kind, name,
                           strcmp(kind, "seed") != 0 ? "; each needs a name of its own" : "");
    }
    return json_object_set_new_nocheck(seen, name, json_true()) == 0;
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
        valid = valid && claim(seen, "program", name, planner->problem) &&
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
                claim(seen, "machine", machine->name, planner->problem);
    }
    json_decref(seen);
    return valid;
}

static bool check_repeats(const Experiment *experiment, Problem *problem) {
    json_t *seen = json_object();
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(experiment->conditions); i++) {
        const json_t *condition = json_array_get(experiment->conditions, i);
        valid = claim(seen, "condition", member_text(condition, "name"), problem);
    }
    json_object_clear(seen);
    for (size_t i = 0; valid && i < json_array_size(experiment->seeds); i++) {
        char *seed = json_dumps(json_array_get(experiment->seeds, i), JSON_ENCODE_ANY);
        valid = claim(seen, "seed", seed, problem);
        free(seed);
    }
    json_decref(seen);
    return valid;
}

static json_t *fit_for_file(const json_t *texts) {
    json_t *array = json_array();
    for (size_t i = 0; i < json_array_size(texts); i++) {
        json_array_append_new(array, json_file_string(json_string_value(json_array_get(texts, i))));
    }
    return array;
}

static json_t *describe(const Planner *planner) {
    const Experiment *experiment = planner->experiment;
    Buffer baseline = {0};
    choices_name(BASELINE_NAMES, (int)experiment->baseline, &baseline);
    json_t *about =
        json_pack("{si ss sO sO* so so so}", "model", MODEL_VERSION, "timing",
                  timing_of(experiment->engine), "seed", json_array_get(experiment->seeds, 0),
                  "seeds", json_array_size(experiment->seeds) > 1 ? experiment->seeds : NULL,
                  "baseline", finish_text(&baseline), "arguments",
                  fit_for_file(experiment->arguments), "set", fit_for_file(experiment->overrides));
    json_t *machines = json_array();
    for (size_t i = 0; i < json_array_size(experiment->machines); i++) {
        json_array_append_new(machines, machine_to_json(&planner->machines[i]));
    }
    if (json_array_size(machines) == 1) {
        json_object_set(about, "machine", json_array_get(machines, 0));
    } else {
        json_object_set(about, "machines", machines);
    }
    json_decref(machines);
    if (json_array_size(experiment->conditions) > 0) {
        json_object_set(about, "conditions", experiment->conditions);
    }
    json_object_update(about, experiment->about);
    return about;
}

static bool check_requests(const Planner *planner) {
    const Experiment *experiment = planner->experiment;
    json_t *planned = json_array();
    for (size_t i = 0; i < json_array_size(planner->points); i++) {
        json_array_append(planned, json_object_get(json_array_get(planner->points, i), "names"));
    }
    JsonKeyLine member = {.key = ""};
    Problem cause;
    const bool valid = folder_check_requests(experiment->file.root, planned, &member, &cause);
    json_decref(planned);
    return valid ||
           problem_set(planner->problem, cause.status, "%s:%d: %s", experiment->path,
                       json_file_line(&experiment->file, member.object, member.key), cause.text);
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
    const bool valid = check_least_size(experiment, planner->problem) &&
                       check_repeats(experiment, planner->problem) && load_machines(planner) &&
                       add_programs(planner);
    if (valid) {
        json_object_set_new(entry, "about", describe(planner));
    }
    free(planner->machines);
    if (experiment->path == NULL) {
        return valid;
    }
    if (!valid) {
        const Problem cause = *planner->problem;
        return problem_set(planner->problem, cause.status, "%s: %s", experiment->path, cause.text);
    }
    return check_requests(planner);
}

bool plan_create(const Study *study, const char *command, Plan *plan, Problem *problem) {
    *plan = (Plan){
        .outline =
            json_pack("{ss so sO* s[] s[]}", "format", "paisim-plan", "command",
                      json_file_string(command), "suite", study->suite, "runs", "experiments"),
    };
    Planner planner = {
        .plan = plan, .library = digest_library(), .run_index = json_object(), .problem = problem};
    bool valid = true;
    for (size_t i = 0; valid && i < study->count; i++) {
        valid = add_experiment(&planner, &study->experiments[i]);
    }
    json_decref(planner.library);
    json_decref(planner.run_index);
    return valid;
}

void plan_free(Plan *plan) {
    for (size_t i = 0; i < plan->run_count; i++) {
        free_run(&plan->runs[i]);
    }
    free(plan->runs);
    json_decref(plan->outline);
}
