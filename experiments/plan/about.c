#include "experiments/plan/about.h"

#include "experiments/plan/planned_run.h"
#include "interp/config/machine_file.h"
#include "support/words.h"

static json_t *fit_for_file(const json_t *texts) {
    json_t *array = json_array();
    for (size_t i = 0; i < json_array_size(texts); i++) {
        json_array_append_new(array, json_file_string(json_string_value(json_array_get(texts, i))));
    }
    return array;
}

json_t *experiment_about(const Experiment *experiment, const Machine *loaded) {
    Buffer baseline = {0};
    choices_name(BASELINE_NAMES, (int)experiment->baseline, &baseline);
    json_t *about =
        json_pack("{si ss sO sO* so so so}", "model", MODEL_VERSION, "timing",
                  timing_of(experiment->engine), "seed", json_array_get(experiment->seeds, 0),
                  "seeds", json_array_size(experiment->seeds) > 1 ? experiment->seeds : NULL,
                  "baseline", json_string(buffer_text(&baseline)), "arguments",
                  fit_for_file(experiment->arguments), "set", fit_for_file(experiment->overrides));
    buffer_free(&baseline);
    json_t *machines = json_array();
    for (size_t i = 0; i < json_array_size(experiment->machines); i++) {
        json_array_append_new(machines, machine_to_json(&loaded[i]));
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
