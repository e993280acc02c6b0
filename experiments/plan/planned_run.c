#include "experiments/plan/planned_run.h"

#include <string.h>

#include "experiments/plan/digest.h"
#include "interp/config/machine_file.h"
#include "support/embedded.h"

json_t *planned_run_library(void) {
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

const char *timing_of(Engine engine) {
    return engine == ENGINE_NATIVE ? "wall" : "simulated";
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

json_t *planned_run_key(const PlannedRun *run, json_t *library, json_t *text_digest) {
    json_t *causes =
        json_pack("[i O o O o o s I I]", MODEL_VERSION, library,
                  digest_bytes(json_string_value(run->path), json_string_length(run->path)),
                  text_digest, digest_texts(run->arguments), machine_to_json(&run->machine),
                  timing_of(run->engine), (json_int_t)run->seed, (json_int_t)run->max_cycles);
    json_t *key = digest_json(causes);
    json_decref(causes);
    return key;
}

void planned_run_free(PlannedRun *run) {
    json_decref(run->key);
    json_decref(run->path);
    json_decref(run->text);
    json_decref(run->arguments);
}
