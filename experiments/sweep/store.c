#include "experiments/sweep/store.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/plan/digest.h"
#include "support/buffer.h"
#include "support/output_file.h"

static char *path_of(const char *folder, const char *name) {
    Buffer path = {0};
    buffer_format(&path, "%s/points/%s.json", folder, name);
    return path.bytes;
}

/* The digest covers the name as well, so that a renamed file counts as damaged. */
static json_t *seal_of(const char *name, const json_t *contents) {
    json_t *sealed = json_pack("[sO]", name, contents);
    json_t *digest = digest_json(sealed);
    json_decref(sealed);
    return digest;
}

static bool write_sealed(const char *folder, const char *name, const json_t *contents,
                         Problem *problem) {
    json_t *document =
        json_pack("{so sO}", "digest", seal_of(name, contents), "contents", contents);
    char *text = json_dumps(document, JSON_COMPACT);
    char *path = path_of(folder, name);
    /* Ctrl-C waits, or it would leave the draft behind. */
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    const bool written =
        text != NULL ? output_file_write(path, text, strlen(text), problem)
                     : problem_set(problem, STATUS_HOST, "cannot make the text of %s", path);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    free(path);
    free(text);
    json_decref(document);
    return written;
}

static json_t *read_sealed(const char *folder, const char *name) {
    char *path = path_of(folder, name);
    json_t *document = json_load_file(path, 0, NULL);
    free(path);
    json_t *contents = json_object_get(document, "contents");
    json_t *seal = contents != NULL ? seal_of(name, contents) : NULL;
    contents = json_equal(seal, json_object_get(document, "digest")) ? json_incref(contents) : NULL;
    json_decref(seal);
    json_decref(document);
    return contents;
}

bool store_write_outline(const char *folder, const json_t *outline, Problem *problem) {
    Buffer points = {0};
    buffer_format(&points, "%s/points", folder);
    const bool made =
        output_folder_make(folder, problem) && output_folder_make(points.bytes, problem);
    buffer_free(&points);
    return made && write_sealed(folder, "plan", outline, problem);
}

json_t *store_read_outline(const char *folder, Problem *problem) {
    json_t *outline = read_sealed(folder, "plan");
    if (outline == NULL) {
        problem_set(problem, STATUS_USAGE,
                    "%s: not the folder of a sweep: points/plan.json is missing or damaged",
                    folder);
    }
    return outline;
}

bool store_write_outcome(const char *folder, const char *key, json_t *outcome, Problem *problem) {
    return write_sealed(folder, key, outcome, problem);
}

json_t *store_read_outcome(const char *folder, const char *key) {
    return read_sealed(folder, key);
}
