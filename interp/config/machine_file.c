/* Finds machines by name or path and follows `extends`. machine_json.c reads their keys. */
#include "interp/config/machine_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "interp/config/machine_json.h"
#include "interp/config/machine_keys.h"
#include "support/embedded.h"
#include "support/words.h"

#define SHIPPED_FOLDER "machine-configs/"

enum {
    MAX_EXTENDS_DEPTH = 64
};

/* One file in a chain of `extends`. */
typedef struct Source {
    const struct Source *extender; /* NULL for the machine that the user named. */
    const EmbeddedFile *shipped;   /* NULL for a file on disk. */
    Buffer path;
    struct stat status;
} Source;

typedef struct {
    Machine *machine;
    Buffer *paths;
    Problem *problem;
} Loader;

static void append_stem(const char *path, Buffer *stem) {
    const char *slash = strrchr(path, '/');
    const char *name = slash == NULL ? path : slash + 1;
    const char *dot = strrchr(name, '.');
    buffer_append(stem, name, dot == NULL || dot == name ? strlen(name) : (size_t)(dot - name));
}

static bool is_machine(const EmbeddedFile *file) {
    return strncmp(file->path, SHIPPED_FOLDER, strlen(SHIPPED_FOLDER)) == 0;
}

void machine_shipped_names(Buffer *names) {
    const char *separator = "";
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (is_machine(file)) {
            buffer_append_text(names, separator);
            append_stem(file->path, names);
            separator = "|";
        }
    }
}

static const EmbeddedFile *find_shipped(const char *name) {
    const EmbeddedFile *found = NULL;
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        Buffer stem = {0};
        append_stem(file->path, &stem);
        if (is_machine(file) && words_match(buffer_text(&stem), name)) {
            found = file;
        }
        buffer_free(&stem);
    }
    return found;
}

/* A shipped name comes first, so that it means the same in every folder. */
static bool locate(const char *name, Source *source) {
    source->shipped = find_shipped(name);
    if (source->shipped != NULL) {
        buffer_append_text(&source->path, source->shipped->path);
        return true;
    }
    if (source->extender != NULL && name[0] != '/') {
        const char *beside = buffer_text(&source->extender->path);
        const char *slash = strrchr(beside, '/');
        buffer_append(&source->path, beside, slash == NULL ? 0 : (size_t)(slash - beside) + 1);
    }
    buffer_append_text(&source->path, name);
    if (stat(buffer_text(&source->path), &source->status) == 0 || errno != ENOENT) {
        return true;
    }
    buffer_append_text(&source->path, ".json");
    return stat(buffer_text(&source->path), &source->status) == 0;
}

static bool refuse_name(const char *place, const char *name, Problem *problem) {
    Buffer names = {0};
    Buffer advice = {0};
    machine_shipped_names(&names);
    choices_describe(buffer_text(&names), &advice);
    problem_set(problem, STATUS_USAGE,
                "%sthere is no machine or file '%s'; use a file's path or a shipped machine: %s",
                place, name, buffer_text(&advice));
    buffer_free(&advice);
    buffer_free(&names);
    return false;
}

static bool is_same(const Source *left, const Source *right) {
    return left->shipped == right->shipped && left->status.st_dev == right->status.st_dev &&
           left->status.st_ino == right->status.st_ino;
}

static void append_chain(const Source *source, Buffer *chain) {
    if (source->extender != NULL) {
        append_chain(source->extender, chain);
        buffer_append_text(chain, " -> ");
    }
    buffer_append_text(chain, buffer_text(&source->path));
}

static bool check_chain(const char *place, const Source *source, Problem *problem) {
    int depth = 0;
    for (const Source *other = source->extender; other != NULL; other = other->extender) {
        if (is_same(source, other)) {
            Buffer chain = {0};
            append_chain(source, &chain);
            problem_set(problem, STATUS_USAGE, "%s'extends' goes in a circle: %s", place,
                        buffer_text(&chain));
            buffer_free(&chain);
            return false;
        }
        depth++;
    }
    return depth <= MAX_EXTENDS_DEPTH ||
           problem_set(problem, STATUS_USAGE, "%s'extends' goes more than %d files deep", place,
                       MAX_EXTENDS_DEPTH);
}

static bool load(const Loader *loader, const char *place, const char *name, const Source *extender);

static bool load_base(const Loader *loader, const Source *source, const JsonFile *file) {
    Buffer place = {0};
    bool ok = true;
    bool found = false;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(file->root, key, value) {
        if (!ok || !words_match(key, "extends")) {
            continue;
        }
        buffer_clear(&place);
        buffer_format(&place, "%s:%d: ", buffer_text(&source->path),
                      json_file_line(file, file->root, key));
        if (json_is_null(value)) {
            ok = problem_set(loader->problem, STATUS_USAGE, "%s" JSON_NULL_MESSAGE, place.bytes,
                             key);
        } else if (found || json_string_length(value) == 0) {
            ok = problem_set(loader->problem, STATUS_USAGE,
                             "%s'extends' must name one machine or file, such as \"alliant-fx80\"",
                             place.bytes);
        } else {
            ok = load(loader, place.bytes, json_string_value(value), source);
        }
        found = true;
    }
    buffer_free(&place);
    return ok;
}

static void name_after_file(const char *path, Machine *machine) {
    Buffer stem = {0};
    append_stem(path, &stem);
    json_t *name = json_file_string(buffer_text(&stem));
    machine_key_put(machine_key_find("name"), json_string_value(name), machine);
    json_decref(name);
    buffer_free(&stem);
}

static bool load_source(const Loader *loader, const Source *source) {
    const char *path = buffer_text(&source->path);
    const EmbeddedFile *shipped = source->shipped;
    JsonFile file;
    bool ok = false;
    if (shipped != NULL) {
        ok = json_file_parse(shipped->text, shipped->length, path, &file, loader->problem);
    } else {
        buffer_append(loader->paths, path, strlen(path) + 1);
        ok = json_file_read(path, &file, loader->problem);
    }
    ok = ok && load_base(loader, source, &file);
    if (ok) {
        name_after_file(path, loader->machine);
        ok = machine_apply_json(&file, path, loader->machine, loader->problem);
    }
    json_file_free(&file);
    return ok;
}

/* `place` starts each message: empty, or the position of the `extends` that gave `name`. */
static bool load(const Loader *loader, const char *place, const char *name,
                 const Source *extender) {
    Source source = {.extender = extender};
    bool ok = locate(name, &source)
                  ? check_chain(place, &source, loader->problem) && load_source(loader, &source)
                  : refuse_name(place, name, loader->problem);
    buffer_free(&source.path);
    return ok;
}

bool machine_load_noting(const char *name_or_path, Machine *machine, Buffer *paths,
                         Problem *problem) {
    *machine = machine_defaults;
    Loader loader = {.machine = machine, .paths = paths, .problem = problem};
    return load(&loader, "", name_or_path, NULL);
}

bool machine_load(const char *name_or_path, Machine *machine, Problem *problem) {
    Buffer paths = {0};
    bool ok = machine_load_noting(name_or_path, machine, &paths, problem);
    buffer_free(&paths);
    return ok;
}
