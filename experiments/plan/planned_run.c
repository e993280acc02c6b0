/* Any change to what goes into a key, or to its order, discards the runs that users have stored. */
#include "experiments/plan/planned_run.h"

#include <inttypes.h>
#include <string.h>

#include "interp/config/machine_file.h"
#include "support/embedded.h"
#include "support/escape.h"

/* Leaves out blank lines and whole-line comments, so that rewording a comment keeps stored runs. */
static Digest digest_code(const char *text) {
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
    const Digest digest = digest_bytes(code.bytes, code.length);
    buffer_free(&code);
    return digest;
}

Digest planned_run_library(void) {
    json_t *digests = json_object();
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (strncmp(file->path, "interp/", strlen("interp/")) == 0) {
            json_object_set_new(digests, file->path, json_string(digest_code(file->text).text));
        }
    }
    return digest_json(digests);
}

const char *timing_of(Engine engine) {
    return engine == ENGINE_NATIVE ? "wall" : "simulated";
}

/* Paths and arguments go in as digests, since they need not be UTF-8. */
static json_t *digest_of(const char *text) {
    return json_string(digest_bytes(text, strlen(text)).text);
}

Digest planned_run_key(const PlannedRun *run, const Digest *library) {
    json_t *arguments = json_array();
    FOR_EACH(argument, run->arguments) {
        json_array_append_new(arguments, digest_of(*argument));
    }
    return digest_json(json_pack("[i s o s o o s I I]", MODEL_VERSION, library->text,
                                 digest_of(run->program->path), run->program->digest.text,
                                 arguments, machine_to_json(run->machine), timing_of(run->engine),
                                 (json_int_t)run->seed, (json_int_t)run->max_cycles));
}

void planned_run_describe(Buffer *out, const PlannedRun *run, size_t index) {
    buffer_format(out, "%zu\t%s\t", index + 1, run->key);
    text_append_line(out, run->experiment);
    buffer_append_byte(out, '\t');
    text_append_line(out, run->curve);
    buffer_format(out, "%s\t%" PRId64 "\t%" PRId64 "\n", run->sequential ? " (sequential)" : "",
                  run->ces, run->seed);
}
