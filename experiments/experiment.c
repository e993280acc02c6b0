#include "experiments/experiment.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "plots/text.h"
#include "sim/machine_file.h"
#include "support/json_file.h"
#include "support/memory.h"
#include "support/text_file.h"

enum {
    MAX_VARIANTS = 4096
};

static bool stem_is_shared(const Texts *paths, size_t index) {
    Buffer stem = {0};
    Buffer other = {0};
    text_append_stem(&stem, paths->items[index]);
    bool shared = false;
    for (size_t i = 0; i < paths->count && !shared; i++) {
        buffer_clear(&other);
        text_append_stem(&other, paths->items[i]);
        shared = i != index && strcmp(buffer_text(&stem), buffer_text(&other)) == 0;
    }
    buffer_free(&stem);
    buffer_free(&other);
    return shared;
}

static bool read_programs(Plan *plan, Problem *problem) {
    const Texts *paths = &plan->experiment->programs;
    for (size_t i = 0; i < paths->count; i++) {
        PlannedProgram *program = &plan->programs[i];
        program->path = paths->items[i];
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(paths->items[earlier], program->path) == 0) {
                return problem_set(problem, STATUS_USAGE, "%s: the program is given twice",
                                   program->path);
            }
        }
        if (stem_is_shared(paths, i)) {
            buffer_append_text(&program->name, program->path);
        } else {
            text_append_stem(&program->name, program->path);
        }
        if (!text_file_read(program->path, &program->text, problem)) {
            return false;
        }
    }
    return true;
}

static void add_variant(Plan *plan, Variant variant) {
    plan->variants = must_resize(plan->variants, plan->variant_count + 1, sizeof(Variant));
    plan->variants[plan->variant_count++] = variant;
}

static void free_variants(Variant *variants, size_t count) {
    for (size_t i = 0; i < count; i++) {
        json_decref(variants[i].settings);
    }
    free(variants);
}

static char *trim(char *text) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--) {
        text[length - 1] = '\0';
    }
    return text;
}

/* Adds a variant of `base` for each key of `values`. */
static bool add_variants_of(Plan *plan, const Variant *base, const char *key, json_t *values,
                            Problem *problem) {
    if (json_object_get(base->settings, key) != NULL) {
        return problem_set(problem, STATUS_USAGE, "%s is varied twice", key);
    }
    const bool is_argument = strcmp(key, "argument") == 0;
    const char *value = NULL;
    json_t *text = NULL;
    json_object_foreach(values, value, text) {
        Machine machine = base->machine;
        Buffer assignment = {0};
        buffer_format(&assignment, "%s=%s", key, value);
        const bool valid = is_argument || machine_set(&machine, assignment.bytes, problem);
        buffer_free(&assignment);
        if (!valid) {
            return false;
        }
        json_t *settings = json_copy(base->settings);
        json_object_set(settings, key, text);
        add_variant(plan, (Variant){machine, settings, is_argument ? text : base->argument});
    }
    return true;
}

/* Cuts KEY=A,B up in place. `values` serves as an ordered set. */
static bool split_variation(char *text, const char **key, json_t *values, Problem *problem) {
    char *name = trim(strsep(&text, "="));
    for (char *letter = name; *letter != '\0'; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    *key = name;
    if (strcmp(name, "processors") == 0) {
        return problem_set(problem, STATUS_USAGE, "give the numbers of CEs with --ces");
    }
    do {
        const char *value = text != NULL ? trim(strsep(&text, ",")) : "";
        if (value[0] == '\0') {
            return problem_set(problem, STATUS_USAGE,
                               "a value is missing; write it like memory.latency_cycles=0,10,50");
        }
        json_object_set_new_nocheck(values, value, json_file_string(value));
    } while (text != NULL);
    return true;
}

/* Replaces each variant by one for each value of the variation. */
static bool multiply_variants(Plan *plan, const char *variation, Problem *problem) {
    Variant *bases = plan->variants;
    const size_t base_count = plan->variant_count;
    plan->variants = NULL;
    plan->variant_count = 0;

    char *text = must_copy_text(variation);
    const char *key = NULL;
    json_t *values = json_object();
    Problem cause;
    bool valid = split_variation(text, &key, values, &cause);
    if (valid && base_count * json_object_size(values) > MAX_VARIANTS) {
        valid = problem_set(&cause, STATUS_USAGE, "the varied keys have over %d combinations",
                            MAX_VARIANTS);
    }
    for (size_t i = 0; valid && i < base_count; i++) {
        valid = add_variants_of(plan, &bases[i], key, values, &cause);
    }
    json_decref(values);
    free(text);
    free_variants(bases, base_count);
    return valid || problem_set(problem, cause.status, "--vary %s: %s", variation, cause.text);
}

static bool add_curve(Plan *plan, const PlannedProgram *program, const Variant *variant,
                      Problem *problem) {
    const size_t baseline = plan->run_count;
    plan->runs = must_resize(plan->runs, baseline + MAX_CES, sizeof(PlannedRun));
    for (uint32_t ces = 1; ces <= MAX_CES; ces++) {
        const PlannedRun run = {program, variant, ces, baseline, plan->experiment->ces.has[ces]};
        if (run.listed || ces == 1) {
            const Machine machine = planned_machine(&run);
            if (!machine_check(&machine, problem)) {
                return false;
            }
            plan->runs[plan->run_count++] = run;
        }
    }
    return true;
}

bool plan_create(const Experiment *experiment, Plan *plan, Problem *problem) {
    *plan = (Plan){
        .experiment = experiment,
        .programs = must_allocate(experiment->programs.count, sizeof(PlannedProgram)),
    };
    add_variant(plan, (Variant){experiment->machine, json_object(), NULL});
    bool valid = read_programs(plan, problem);
    for (size_t i = 0; valid && i < experiment->variations.count; i++) {
        valid = multiply_variants(plan, experiment->variations.items[i], problem);
    }
    for (size_t i = 0; valid && i < experiment->programs.count; i++) {
        for (size_t j = 0; valid && j < plan->variant_count; j++) {
            valid = add_curve(plan, &plan->programs[i], &plan->variants[j], problem);
        }
    }
    return valid;
}

void plan_free(Plan *plan) {
    for (size_t i = 0; i < plan->experiment->programs.count; i++) {
        buffer_free(&plan->programs[i].name);
        buffer_free(&plan->programs[i].text);
    }
    free(plan->programs);
    free_variants(plan->variants, plan->variant_count);
    free(plan->runs);
}

Machine planned_machine(const PlannedRun *run) {
    Machine machine = run->variant->machine;
    machine.processors = run->ces;
    return machine;
}

void planned_append_curve_name(Buffer *out, const PlannedRun *run) {
    buffer_append_text(out, buffer_text(&run->program->name));
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(run->variant->settings, key, value) {
        buffer_format(out, ", %s=%s", key, json_string_value(value));
    }
}
