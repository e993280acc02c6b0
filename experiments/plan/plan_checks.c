#include "experiments/plan/plan_checks.h"

#include <stdlib.h>
#include <string.h>

#include "plots/report/folder.h"

enum {
    MAX_SAMPLES = 20000
};

bool plan_check_size(size_t sample_count, Problem *problem) {
    return sample_count <= MAX_SAMPLES ||
           problem_set(problem, STATUS_USAGE,
                       "the sweep has over %d points, counting each seed; split it into several",
                       MAX_SAMPLES);
}

/* An empty list counts once, and a product past the limit grows no further. */
static size_t times(size_t product, size_t count) {
    return product > MAX_SAMPLES || count == 0 ? product : product * count;
}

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
    return plan_check_size(product, problem);
}

bool plan_claim_name(json_t *seen, const char *kind, const char *name, Problem *problem) {
    if (json_object_get(seen, name) != NULL) {
        return problem_set(problem, STATUS_USAGE, "the %s '%s' is given twice%s", kind, name,
                           strcmp(kind, "seed") != 0 ? "; each needs a name of its own" : "");
    }
    return json_object_set_new_nocheck(seen, name, json_true()) == 0;
}

static bool check_repeats(const Experiment *experiment, Problem *problem) {
    json_t *seen = json_object();
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(experiment->conditions); i++) {
        const json_t *condition = json_array_get(experiment->conditions, i);
        valid = plan_claim_name(seen, "condition", member_text(condition, "name"), problem);
    }
    json_object_clear(seen);
    for (size_t i = 0; valid && i < json_array_size(experiment->seeds); i++) {
        char *seed = json_dumps(json_array_get(experiment->seeds, i), JSON_ENCODE_ANY);
        valid = plan_claim_name(seen, "seed", seed, problem);
        free(seed);
    }
    json_decref(seen);
    return valid;
}

bool plan_check_experiment(const Experiment *experiment, Problem *problem) {
    return check_least_size(experiment, problem) && check_repeats(experiment, problem);
}

bool plan_check_requests(const Experiment *experiment, const json_t *points, Problem *problem) {
    json_t *planned = json_array();
    for (size_t i = 0; i < json_array_size(points); i++) {
        json_array_append(planned, json_object_get(json_array_get(points, i), "names"));
    }
    JsonKeyLine member = {.key = ""};
    Problem cause;
    const bool valid = folder_check_requests(experiment->file.root, planned, &member, &cause);
    json_decref(planned);
    return valid ||
           problem_set(problem, cause.status, "%s:%d: %s", experiment->path,
                       json_file_line(&experiment->file, member.object, member.key), cause.text);
}
