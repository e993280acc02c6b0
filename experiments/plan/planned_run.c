#include "experiments/plan/planned_run.h"

#include <string.h>

#include "experiments/plan/digest.h"
#include "interp/config/machine_file.h"
#include "support/embedded.h"

/* Leaves out blank lines and whole-line comments, so that rewording a comment keeps stored runs. */
static json_t *digest_code(const char *text) {
    Buffer code = {0};
    while (*text != '\0') {
        const char *end = strchrnul(text, '\n');
        const char *first = text + strspn(text, " \t");
        const char *next = *end == '\n' ? end + 1 : end;
        if (first != end && *first != ';') {
            buffer_append(&code, text, (size_t)(next - text));
        }
        text = next;
    }
    json_t *digest = digest_bytes(code.bytes, code.length);
    buffer_free(&code);
    return digest;
}

json_t *planned_run_library(void) {
    /* The first release digested comments too. While the library's code is still that release's,
     * it keeps the digest that it had there, and so do the runs that users have stored. */
    static const char released_code[] = "8c0c7289c2cec01799dd3707d3d2cdd7";
    static const char released_digest[] = "131b752103f1958f9b3a378a795230b5";
    json_t *digests = json_object();
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, "interp/", strlen("interp/")) == 0) {
            json_object_set_new(digests, file->path, digest_code(file->text));
        }
    }
    json_t *digest = digest_json(digests);
    json_decref(digests);
    if (strcmp(json_string_value(digest), released_code) == 0) {
        json_string_set(digest, released_digest);
    }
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
