/* Nested loops, a function for each: programs, machines, conditions, varied keys, CEs and seeds.
 * The innermost comes first in this file. */
#include "experiments/plan/plan.h"

#include <inttypes.h>
#include <string.h>

#include "experiments/plan/plan_file.h"
#include "interp/config/machine_file.h"
#include "plots/data/results_file.h"
#include "plots/report/flattening.h"
#include "support/text_file.h"

enum {
    MAX_SAMPLES = 20000 /* Points times seeds, over all experiments. */
};

typedef struct {
    Pool *pool;
    Plan *plan;
    Problem *problem;
    Digest library;
    TextSet keys; /* Of plan->runs, in the same order. */
    size_t sample_count;

    /* Of the experiment being planned. */
    const Experiment *experiment;
    Machine *machines;
    Section section;
} Planner;

/* What the enclosing loops have chosen. Each loop adds to a copy of its own. */
typedef struct Curve {
    const struct Curve *outer; /* The copy to which `coordinate` was added. */
    Coordinate coordinate;
    const char *name;
    const ProgramEntry *entry;
    const ProgramText *program;
    const Condition *condition; /* May be NULL. */
    const char *argument;       /* The value of a varied "argument"; may be NULL. */
    Machine machine;
} Curve;

static Curve with_coordinate(Pool *pool, const Curve *outer, const char *key, const char *text) {
    Curve curve = *outer;
    curve.outer = outer;
    curve.coordinate = coordinate_from_text(key, text);
    curve.name = coordinate_is_name(key) ? pool_format(pool, "%s, %s", outer->name, text)
                                         : pool_format(pool, "%s, %s=%s", outer->name, key, text);
    return curve;
}

static void list_coordinates(Pool *pool, const Curve *curve, Coordinates *coordinates) {
    if (curve != NULL) {
        list_coordinates(pool, curve->outer, coordinates);
        LIST_ADD(pool, *coordinates, curve->coordinate);
    }
}

static void add_all(Pool *pool, Texts *texts, Texts more) {
    FOR_EACH(text, more) {
        LIST_ADD(pool, *texts, *text);
    }
}

static Texts arguments_of(const Planner *planner, const Curve *curve) {
    Texts arguments = {0};
    if (curve->argument != NULL) {
        LIST_ADD(planner->pool, arguments, curve->argument);
    }
    add_all(planner->pool, &arguments, curve->entry->arguments);
    if (curve->condition != NULL) {
        add_all(planner->pool, &arguments, curve->condition->arguments);
    }
    add_all(planner->pool, &arguments, planner->experiment->arguments);
    return arguments;
}

static bool check_size(size_t sample_count, Problem *problem) {
    return sample_count <= MAX_SAMPLES ||
           problem_set(problem, STATUS_USAGE,
                       "the sweep has over %d points, counting each seed; split it into several",
                       MAX_SAMPLES);
}

static bool claim_name(const Planner *planner, TextSet *seen, const char *kind, const char *name) {
    return text_set_add(planner->pool, seen, name) ||
           problem_set(planner->problem, STATUS_USAGE, "the %s '%s' is given twice%s", kind, name,
                       strcmp(kind, "seed") != 0 ? "; each needs a name of its own" : "");
}

/* ---- The loops ---- */

/* Finds the curve's run for each seed, and adds those that the plan lacks. */
static bool add_runs(Planner *planner, const Curve *curve, uint32_t ces, bool sequential,
                     RunIndices *indices) {
    Pool *pool = planner->pool;
    Plan *plan = planner->plan;
    Machine *machine = pool_allocate(pool, 1, sizeof *machine);
    *machine = curve->machine;
    machine->hardware.processors = ces;
    machine->sequential |= sequential;
    PlannedRun run = {
        .experiment = planner->section.name,
        .curve = curve->name,
        .ces = ces,
        .sequential = machine->sequential,
        .program = curve->program,
        .arguments = arguments_of(planner, curve),
        .machine = machine,
        .engine = planner->experiment->engine,
        .max_cycles = planner->experiment->max_cycles,
    };
    FOR_EACH(seed, planner->experiment->seeds) {
        run.seed = *seed;
        const Digest key = planned_run_key(&run, &planner->library);
        const size_t index = text_set_index(pool, &planner->keys, key.text);
        if (index == plan->runs.count) {
            run.key = planner->keys.texts.items[index];
            LIST_ADD(pool, plan->runs, run);
        }
        plan->runs.items[index].is_checked |= curve->entry->expect != NULL;
        LIST_ADD(pool, *indices, index);
    }
    return machine_check(machine, planner->problem);
}

static bool add_point(Planner *planner, const Curve *curve, uint32_t ces, RunIndices baselines) {
    Pool *pool = planner->pool;
    Point point = {curve->name, text_as_utf8(pool, curve->entry->file), .error = ""};
    list_coordinates(pool, curve, &point.coordinates);
    point_set_ces(pool, &point, ces);
    LIST_ADD(pool, planner->section.results.points, point);
    PlannedPoint planned = {.baselines = baselines,
                            .cycle_ns = curve->machine.hardware.cycle_ns,
                            .expect = curve->entry->expect};
    planner->sample_count += planner->experiment->seeds.count;
    const bool valid = check_size(planner->sample_count, planner->problem) &&
                       add_runs(planner, curve, ces, false, &planned.runs);
    LIST_ADD(pool, planner->plan->points, planned);
    return valid;
}

static bool add_curve(Planner *planner, const Curve *curve) {
    const Experiment *experiment = planner->experiment;
    RunIndices baselines = {0};
    bool valid =
        experiment->baseline == BASELINE_NONE ||
        add_runs(planner, curve, 1, experiment->baseline == BASELINE_SEQUENTIAL, &baselines);
    for (uint32_t ces = 1; valid && ces <= MAX_CES; ces++) {
        if (experiment->has_ces ? experiment->ces.has[ces]
                                : ces <= curve->machine.hardware.processors) {
            valid = add_point(planner, curve, ces, baselines);
        }
    }
    return valid;
}

/* Adds a curve for each combination of the values of the variations from `index` on. */
static bool add_variations(Planner *planner, const Curve *outer, size_t index) {
    if (index == planner->experiment->variations.count) {
        return add_curve(planner, outer);
    }
    const Variation *variation = &planner->experiment->variations.items[index];
    bool valid = true;
    for (size_t i = 0; valid && i < variation->values.count; i++) {
        const char *value = variation->values.items[i];
        Curve curve = with_coordinate(planner->pool, outer, variation->key, value);
        if (strcmp(variation->key, "argument") == 0) {
            curve.argument = value;
        } else {
            const char *assignment = pool_format(planner->pool, "%s=%s", variation->key, value);
            valid = machine_set(&curve.machine, assignment, planner->problem);
        }
        valid = valid && add_variations(planner, &curve, index + 1);
    }
    return valid;
}

static bool apply(Texts overrides, Machine *machine, Problem *problem) {
    bool valid = true;
    FOR_EACH(assignment, overrides) {
        valid = valid && machine_set(machine, *assignment, problem);
    }
    return valid;
}

static bool add_conditions(Planner *planner, const Curve *outer) {
    FOR_EACH(condition, planner->experiment->conditions) {
        Curve curve = with_coordinate(planner->pool, outer, "condition", condition->name);
        curve.condition = condition;
        if (!apply(condition->overrides, &curve.machine, planner->problem) ||
            !add_variations(planner, &curve, 0)) {
            return false;
        }
    }
    return planner->experiment->conditions.count > 0 || add_variations(planner, outer, 0);
}

static bool add_program(Planner *planner, const ProgramEntry *entry, const char *name) {
    Pool *pool = planner->pool;
    ProgramText *program = pool_allocate(pool, 1, sizeof *program);
    bool valid = text_file_read(entry->file, &program->text, planner->problem);
    program->path = entry->file;
    program->digest = digest_bytes(pool_text(pool, &program->text), program->text.length);
    name = text_as_utf8(pool, name);
    const Curve outer = {NULL, coordinate_from_text("program", name), name, entry,
                         .program = program};
    const size_t count = planner->experiment->machines.count;
    for (size_t i = 0; valid && i < count; i++) {
        const char *machine_name = text_as_utf8(pool, planner->machines[i].hardware.name);
        Curve curve = count > 1 ? with_coordinate(pool, &outer, "machine", machine_name) : outer;
        curve.machine = planner->machines[i];
        valid = add_conditions(planner, &curve);
    }
    return valid;
}

/* A program with no name goes by its stem, or by its path if another has the same stem. */
static bool add_programs(Planner *planner) {
    Pool *pool = planner->pool;
    TextSet stems = {0};
    size_t *uses = pool_allocate(pool, planner->experiment->programs.count, sizeof *uses);
    FOR_EACH(entry, planner->experiment->programs) {
        uses[text_set_index(pool, &stems, path_stem(pool, entry->file))]++;
    }
    TextSet names = {0};
    bool valid = true;
    FOR_EACH(entry, planner->experiment->programs) {
        const char *stem = path_stem(pool, entry->file);
        const char *usual = uses[text_set_index(pool, &stems, stem)] > 1 ? entry->file : stem;
        const char *name = entry->name != NULL ? entry->name : usual;
        valid = valid && claim_name(planner, &names, "program", name) &&
                add_program(planner, entry, name);
    }
    return valid;
}

/* ---- An experiment ---- */

/* An empty list counts once, and a product past the limit grows no further. */
static size_t times(size_t product, size_t count) {
    return product > MAX_SAMPLES || count == 0 ? product : product * count;
}

/* Refuses most oversized experiments at once, before time goes into planning them. */
static bool check_least_size(const Experiment *experiment, Problem *problem) {
    size_t product = 0;
    for (size_t ces = 1; ces <= MAX_CES; ces++) {
        product += experiment->has_ces ? experiment->ces.has[ces] : ces == 1;
    }
    product = times(times(product, experiment->programs.count), experiment->machines.count);
    product = times(times(product, experiment->conditions.count), experiment->seeds.count);
    FOR_EACH(variation, experiment->variations) {
        product = times(product, variation->values.count);
    }
    return check_size(product, problem);
}

static bool check_repeats(const Planner *planner) {
    TextSet conditions = {0};
    TextSet seeds = {0};
    bool valid = true;
    FOR_EACH(condition, planner->experiment->conditions) {
        valid = valid && claim_name(planner, &conditions, "condition", condition->name);
    }
    FOR_EACH(seed, planner->experiment->seeds) {
        valid = valid &&
                claim_name(planner, &seeds, "seed", pool_format(planner->pool, "%" PRId64, *seed));
    }
    return valid;
}

static bool load_machines(Planner *planner) {
    const Experiment *experiment = planner->experiment;
    planner->machines = pool_allocate(planner->pool, experiment->machines.count, sizeof(Machine));
    TextSet names = {0};
    bool valid = true;
    for (size_t i = 0; valid && i < experiment->machines.count; i++) {
        Machine *machine = &planner->machines[i];
        valid = machine_load(experiment->machines.items[i], machine, planner->problem) &&
                apply(experiment->overrides, machine, planner->problem) &&
                claim_name(planner, &names, "machine", machine->hardware.name);
    }
    return valid;
}

/* Marks the ends of the speedup curves that the charts show. A diagnosis needs simulated time. */
static void plan_diagnoses(const Planner *planner) {
    const Experiment *experiment = planner->experiment;
    if (experiment->no_explain || experiment->baseline == BASELINE_NONE ||
        experiment->engine == ENGINE_NATIVE) {
        return;
    }
    Plan *plan = planner->plan;
    const Results *results = &planner->section.results;
    size_t index = plan->points.count - results->points.count;
    FOR_EACH(point, results->points) {
        PlannedPoint *planned = &plan->points.items[index++];
        FOR_EACH(chart, planner->section.requests.charts) {
            planned->is_diagnosed |= ends_speedup_curve(chart, results, point);
        }
        plan->runs.items[planned->runs.items[0]].is_diagnosed |= planned->is_diagnosed;
    }
}

static bool add_experiment(Planner *planner, const Experiment *experiment) {
    Pool *pool = planner->pool;
    Problem *problem = planner->problem;
    Section *section = &planner->section;
    const char *path = experiment->source.path;
    planner->experiment = experiment;
    *section =
        (Section){.name = text_as_utf8(pool, path != NULL ? path_stem(pool, path) : "sweep")};
    bool valid =
        check_least_size(experiment, problem) && check_repeats(planner) && load_machines(planner);
    if (valid) {
        section->results =
            results_from_header(pool, results_header(pool, experiment, planner->machines));
        valid = add_programs(planner);
    }
    if (!valid && path != NULL) {
        const Problem cause = *problem;
        problem_set(problem, cause.status, "%s: %s", path, cause.text);
    }
    valid = valid && requests_read(pool, &section->results, &experiment->source, &section->requests,
                                   problem);
    if (valid) {
        plan_diagnoses(planner);
    }
    LIST_ADD(pool, planner->plan->report.sections, *section);
    return valid;
}

bool plan_create(Pool *pool, const Suite *suite, const char *command, Plan *plan,
                 Problem *problem) {
    *plan = plan_empty(suite->as_given, text_as_utf8(pool, command));
    Planner planner = {pool, plan, problem, .library = planned_run_library()};
    bool valid = true;
    FOR_EACH(experiment, suite->experiments) {
        valid = valid && add_experiment(&planner, experiment);
    }
    return valid;
}
