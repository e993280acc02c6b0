/* The readers take paths, so each input is first saved as a file. */
#include "tests/fuzz/support/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/json_file.h"

void require(bool holds, const char *property, const char *detail) {
    if (!holds) {
        fprintf(stderr, "failed check: %s\n%s\n", property, detail);
        abort();
    }
}

void require_refusal(const Problem *problem) {
    require(problem->status == STATUS_USAGE && problem->text[0] != '\0',
            "a bad file is bad usage, with a message", problem->text);
}

const char *save_input(const uint8_t *data, size_t size) {
    const char *const path = "input.json";
    /* Some file systems go to the disk when a file is overwritten. */
    remove(path);
    FILE *file = fopen(path, "wbx");
    require(file != NULL, "the working directory is writable", path);
    const bool written = fwrite(data, 1, size, file) == size;
    require(fclose(file) == 0 && written, "the input can be saved", path);
    return path;
}

static bool holds_outer_path(json_t *value) {
    const char *text = json_string_value(value);
    bool found = text != NULL && (text[0] == '/' || strstr(text, "../") != NULL);
    for (size_t i = 0; i < json_array_size(value); i++) {
        found = found || holds_outer_path(json_array_get(value, i));
    }
    for (void *at = json_object_iter(value); at != NULL; at = json_object_iter_next(value, at)) {
        found = found || holds_outer_path(json_object_iter_value(at));
    }
    return found;
}

bool may_leave_folder(const char *path) {
    JsonFile file;
    Problem problem;
    if (!json_file_read(path, &file, &problem)) {
        return false;
    }
    const bool found = holds_outer_path(file.root);
    json_file_free(&file);
    return found;
}
