/* Shards are of one sweep only if their plans are equal, so this form must not change lightly. */
#include "experiments/plan/plan_file.h"

#include "interp/config/machine_file.h"
#include "plots/data/results_file.h"
#include "support/words.h"

Plan plan_empty(json_t *suite, const char *command) {
    const Report report = {suite != NULL, json_text_at(suite, "title"),
                           json_text_at(suite, "description"), .command = command};
    return (Plan){.report = report, .suite = suite};
}

json_t *results_header(Pool *pool, const Experiment *experiment, const Machine *machines) {
    json_t *seeds = pool_json(pool, json_array());
    FOR_EACH(seed, experiment->seeds) {
        json_array_append_new(seeds, json_integer(*seed));
    }
    json_t *keys = pool_json(pool, json_array());
    for (size_t i = 0; i < experiment->machines.count; i++) {
        json_array_append_new(keys, machine_to_json(&machines[i]));
    }
    json_t *conditions = pool_json(pool, json_array());
    FOR_EACH(condition, experiment->conditions) {
        json_array_append(conditions, condition->as_given);
    }
    Buffer baseline = {0};
    choices_name(BASELINE_NAMES, (int)experiment->baseline, &baseline);
    const bool one_machine = experiment->machines.count == 1;
    json_t *header =
        json_pack("{si ss sO sO* ss so so sO sO*}", "model", MODEL_VERSION, "timing",
                  timing_of(experiment->engine), "seed", json_array_get(seeds, 0), "seeds",
                  experiment->seeds.count > 1 ? seeds : NULL, "baseline",
                  pool_text(pool, &baseline), "arguments", texts_to_json(experiment->arguments),
                  "set", texts_to_json(experiment->overrides), one_machine ? "machine" : "machines",
                  one_machine ? json_array_get(keys, 0) : keys, "conditions",
                  experiment->conditions.count > 0 ? conditions : NULL);
    json_object_update(header, experiment->as_given);
    return pool_json(pool, header);
}

/* Shares the strings of `runs`, the JSON of the plan's runs. */
static json_t *keys_to_json(const json_t *runs, RunIndices indices) {
    json_t *keys = json_array();
    FOR_EACH(index, indices) {
        json_array_append(keys, json_object_get(json_array_get(runs, *index), "key"));
    }
    return keys;
}

json_t *plan_to_json(Pool *pool, const Plan *plan) {
    json_t *runs = json_array();
    FOR_EACH(run, plan->runs) {
        json_array_append_new(runs, json_pack("{ss ss ss sI sI sb}", "key", run->key, "experiment",
                                              run->experiment, "curve", run->curve, "ces",
                                              (json_int_t)run->ces, "seed", (json_int_t)run->seed,
                                              "sequential", run->sequential));
    }
    json_t *experiments = json_array();
    const PlannedPoint *planned = plan->points.items;
    FOR_EACH(section, plan->report.sections) {
        json_t *points = json_array();
        FOR_EACH(point, section->results.points) {
            json_array_append_new(
                points, json_pack("{so sf ss* so so so*}", "names", point_names_to_json(point),
                                  "cycle_ns", planned->cycle_ns, "expect", planned->expect, "runs",
                                  keys_to_json(runs, planned->runs), "baselines",
                                  keys_to_json(runs, planned->baselines), "diagnosed",
                                  planned->is_diagnosed ? json_true() : NULL));
            planned++;
        }
        json_array_append_new(experiments, json_pack("{ss so sO}", "name", section->name, "points",
                                                     points, "about", section->results.header));
    }
    return pool_json(pool, json_pack("{ss ss sO* so so}", "format", "paisim-plan", "command",
                                     plan->report.command, "suite", plan->suite, "runs", runs,
                                     "experiments", experiments));
}

int64_t plan_model(const Plan *plan) {
    return plan->report.sections.items[0].results.model;
}

/* A key that the plan's runs lack makes `known` grow, which plan_from_json notices. */
static RunIndices keys_from_json(Pool *pool, TextSet *known, const json_t *keys) {
    RunIndices indices = {0};
    for (size_t i = 0; i < json_array_size(keys); i++) {
        const char *key = json_string_value(json_array_get(keys, i));
        LIST_ADD(pool, indices, text_set_index(pool, known, key != NULL ? key : ""));
    }
    return indices;
}

static bool section_from_json(Pool *pool, json_t *json, TextSet *keys, Plan *plan) {
    Section section = {json_text_at(json, "name"),
                       .results = results_from_header(pool, json_object_get(json, "about"))};
    Problem ignored;
    size_t i = 0;
    json_t *item = NULL;
    json_array_foreach(json_object_get(json, "points"), i, item) {
        const PlannedPoint planned = {
            keys_from_json(pool, keys, json_object_get(item, "runs")),
            keys_from_json(pool, keys, json_object_get(item, "baselines")),
            json_number_value(json_object_get(item, "cycle_ns")),
            json_text_at(item, "expect"),
            json_is_true(json_object_get(item, "diagnosed")),
        };
        Point point;
        if (planned.runs.count == 0 ||
            !point_names_from_json(pool, json_object_get(item, "names"), &point, &ignored)) {
            return false;
        }
        LIST_ADD(pool, plan->points, planned);
        LIST_ADD(pool, section.results.points, point);
    }
    const bool valid = section.name != NULL && section.results.points.count > 0 &&
                       requests_read(pool, &section.results, &(RequestSource){.path = ""},
                                     &section.requests, &ignored);
    LIST_ADD(pool, plan->report.sections, section);
    return valid;
}

bool plan_from_json(Pool *pool, json_t *json, Plan *plan) {
    *plan = plan_empty(json_object_get(json, "suite"), json_text_at(json, "command"));
    TextSet keys = {0};
    bool valid = plan->report.command != NULL;
    size_t i = 0;
    json_t *item = NULL;
    json_array_foreach(json_object_get(json, "runs"), i, item) {
        PlannedRun run = {
            json_text_at(item, "key"),
            json_text_at(item, "experiment"),
            json_text_at(item, "curve"),
            json_integer_value(json_object_get(item, "ces")),
            json_integer_value(json_object_get(item, "seed")),
            .sequential = json_is_true(json_object_get(item, "sequential")),
        };
        valid = valid && run.experiment != NULL && run.curve != NULL && run.key != NULL &&
                text_set_add(pool, &keys, run.key);
        LIST_ADD(pool, plan->runs, run);
    }
    json_array_foreach(json_object_get(json, "experiments"), i, item) {
        valid = valid && section_from_json(pool, item, &keys, plan);
    }
    return valid && plan->points.count > 0 && keys.texts.count == plan->runs.count;
}
