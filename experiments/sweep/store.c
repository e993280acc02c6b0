/* A file is {"digest": ..., "contents": ...}. The digest is a checksum that covers the file's name
 * as well, so that a renamed file counts as damaged. */
#include "experiments/sweep/store.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/plan/digest.h"
#include "plots/data/results_file.h"
#include "support/output_file.h"

static char *path_of(const char *folder, const char *name) {
    Buffer path = {0};
    buffer_format(&path, "%s/points/%s.json", folder, name);
    return path.bytes;
}

static Digest checksum(const char *name, json_t *contents) {
    return digest_json(json_pack("[sO]", name, contents));
}

bool store_write(const char *folder, const char *name, json_t *contents, Problem *problem) {
    json_t *document =
        json_pack("{ss sO}", "digest", checksum(name, contents).text, "contents", contents);
    char *text = json_dumps(document, JSON_COMPACT);
    char *path = path_of(folder, name);
    /* Signals are held back, or Ctrl-C would leave a temporary file behind. */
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

json_t *store_read(const char *folder, const char *name) {
    char *path = path_of(folder, name);
    json_t *document = json_load_file(path, 0, NULL);
    free(path);
    json_t *contents = json_object_get(document, "contents");
    const char *digest = json_text_at(document, "digest");
    const bool intact = digest != NULL && strcmp(digest, checksum(name, contents).text) == 0;
    contents = intact ? json_incref(contents) : NULL;
    json_decref(document);
    return contents;
}

bool store_create(Pool *pool, const char *folder, json_t *plan, Problem *problem) {
    return output_folder_make(folder, problem) &&
           output_folder_make(pool_format(pool, "%s/points", folder), problem) &&
           store_write(folder, "plan", plan, problem);
}
