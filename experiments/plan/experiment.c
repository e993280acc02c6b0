#include "experiments/plan/experiment.h"

#include <stdlib.h>
#include <string.h>

#include "interp/config/machine_file.h"
#include "interp/config/machine_keys.h"
#include "support/memory.h"
#include "support/words.h"

const char *member_text(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

Experiment *study_add(Study *study) {
    study->experiments = must_resize(study->experiments, study->count + 1, sizeof(Experiment));
    study->experiments[study->count] = (Experiment){
        .about = json_object(),
        .programs = json_array(),
        .machines = json_array(),
        .overrides = json_array(),
        .conditions = json_array(),
        .variations = json_object(),
        .arguments = json_array(),
        .seeds = json_array(),
        .max_cycles = CYCLES_NEVER,
    };
    return &study->experiments[study->count++];
}

void study_free(Study *study) {
    for (size_t i = 0; i < study->count; i++) {
        Experiment *experiment = &study->experiments[i];
        free(experiment->path);
        json_file_free(&experiment->file);
        json_decref(experiment->about);
        json_decref(experiment->programs);
        json_decref(experiment->machines);
        json_decref(experiment->overrides);
        json_decref(experiment->conditions);
        json_decref(experiment->variations);
        json_decref(experiment->arguments);
        json_decref(experiment->seeds);
    }
    free(study->experiments);
    json_decref(study->suite);
}

static bool check_setting(const char *key, const char *value, Problem *problem) {
    Machine machine = machine_defaults;
    Buffer assignment = {0};
    buffer_format(&assignment, "%s=%s", key, value);
    Problem cause;
    const bool valid = machine_set(&machine, assignment.bytes, &cause);
    if (!valid) {
        /* The cause is what follows "--set KEY=VALUE: ". */
        const size_t place = strlen("--set : ") + assignment.length;
        problem_set(problem, cause.status, "%s",
                    cause.text + (place < strlen(cause.text) ? place : 0));
    }
    buffer_free(&assignment);
    return valid;
}

bool experiment_add_override(json_t *overrides, const char *key, const char *value,
                             Problem *problem) {
    if (!check_setting(key, value, problem)) {
        return false;
    }
    json_array_append_new(overrides, json_sprintf("%s=%s", machine_key_find(key)->name, value));
    return true;
}

bool experiment_add_variation(Experiment *experiment, const char *key, const json_t *values,
                              Problem *problem) {
    const bool is_argument = words_match(key, "argument");
    if (words_match(key, "processors")) {
        return problem_set(problem, STATUS_USAGE, "give the numbers of CEs with %s",
                           experiment->path != NULL ? "\"ces\" or --ces" : "--ces");
    }
    json_t *distinct = json_array();
    json_t *seen = json_object();
    bool valid = json_array_size(values) > 0 ||
                 problem_set(problem, STATUS_USAGE, "'%s' needs at least one value", key);
    for (size_t i = 0; valid && i < json_array_size(values); i++) {
        const char *value = json_string_value(json_array_get(values, i));
        valid = is_argument || check_setting(key, value, problem);
        if (json_object_get(seen, value) == NULL) {
            json_object_set_new_nocheck(seen, value, json_true());
            json_array_append(distinct, json_array_get(values, i));
        }
    }
    if (valid) {
        const char *name = is_argument ? "argument" : machine_key_find(key)->name;
        valid = json_object_get(experiment->variations, name) == NULL
                    ? json_object_set(experiment->variations, name, distinct) == 0
                    : problem_set(problem, STATUS_USAGE, "%s is varied twice", name);
    }
    json_decref(seen);
    json_decref(distinct);
    return valid;
}

static char *trim(char *text) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--) {
        text[length - 1] = '\0';
    }
    return text;
}

bool experiment_parse_variation(Experiment *experiment, const char *text, Problem *problem) {
    char *copy = must_copy_text(text);
    char *rest = copy;
    const char *key = trim(strsep(&rest, "="));
    json_t *values = json_array();
    bool valid = true;
    do {
        const char *value = rest != NULL ? trim(strsep(&rest, ",")) : "";
        valid = value[0] != '\0' ||
                problem_set(problem, STATUS_USAGE,
                            "a value is missing; write it like memory.latency_cycles=0,10,50");
        json_array_append_new(values, json_file_string(value));
    } while (valid && rest != NULL);
    valid = valid && experiment_add_variation(experiment, key, values, problem);
    json_decref(values);
    free(copy);
    return valid;
}
