#include "experiments/plan/experiment_file.h"

#include <string.h>

#include "experiments/plan/members.h"
#include "interp/config/machine_file.h"
#include "support/escape.h"
#include "support/memory.h"
#include "support/nearest.h"
#include "support/words.h"

/* ---- Machine keys ---- */

static bool read_setting(Reader *reader, const char *key, json_t *value, json_t *overrides) {
    json_t *text = member_as_text(value);
    const bool valid =
        text == NULL
            ? reader_refuse(reader, "'%s' takes one value; several go under \"vary\"", key)
            : experiment_add_override(overrides, key, json_string_value(text), reader->problem) ||
                  reader_refuse_with_cause(reader);
    json_decref(text);
    return valid;
}

static bool read_variation(Reader *reader, const char *key, json_t *value) {
    json_t *texts = json_array();
    const bool valid = read_each(reader, value, read_text, texts) &&
                       (experiment_add_variation(reader->experiment, key, texts, reader->problem) ||
                        reader_refuse_with_cause(reader));
    json_decref(texts);
    return valid;
}

/* Keys are dotted or nested, as in a machine file. Without `overrides`, they are varied. */
static bool read_keys(Reader reader, json_t *object, const char *section, json_t *overrides) {
    if (!json_is_object(object)) {
        return reader_refuse(&reader,
                             "'%s' must be an object such as {\"memory.latency_cycles\": %s}",
                             reader.key, overrides != NULL ? "40" : "[4, 40]");
    }
    bool valid = true;
    json_t *value = NULL;
    reader.object = object;
    json_object_foreach(object, reader.key, value) {
        if (!valid || member_is_annotation(reader.key)) {
            continue;
        }
        Buffer key = {0};
        buffer_format(&key, "%s%s%s", section, section[0] != '\0' ? "." : "", reader.key);
        if (json_is_object(value)) {
            valid = read_keys(reader, value, buffer_text(&key), overrides);
        } else if (overrides != NULL) {
            valid = read_setting(&reader, buffer_text(&key), value, overrides);
        } else {
            valid = read_variation(&reader, buffer_text(&key), value);
        }
        buffer_free(&key);
    }
    return valid;
}

static bool read_own_set(Reader *reader, json_t *value, const char *name, json_t *target) {
    json_t *overrides = json_array();
    member_put(target, name, overrides);
    return read_keys(*reader, value, "", overrides);
}

/* ---- Items of lists ---- */

static bool read_program(Reader *reader, json_t *value, const char *name, json_t *programs) {
    static const Member members[] = {
        {"name", read_text, NULL},
        {"file", read_path, NULL},
        {"arguments", read_arguments, NULL},
        {"expect", read_text, NULL},
        {0},
    };
    json_t *program = json_object();
    member_put(programs, name, program);
    if (!json_is_object(value)) {
        return read_path(reader, value, "file", program);
    }
    return read_members(*reader, value, members, program) &&
           (member_text(program, "file") != NULL ||
            reader_refuse(reader, "a program needs a \"file\""));
}

static bool read_condition(Reader *reader, json_t *value, const char *name, json_t *conditions) {
    static const Member members[] = {
        {"name", read_text, NULL},
        {"set", read_own_set, NULL},
        {"arguments", read_arguments, NULL},
        {0},
    };
    json_t *condition = json_object();
    member_put(conditions, name, condition);
    return read_members(*reader, value, members, condition) &&
           (member_text(condition, "name") != NULL ||
            reader_refuse(reader, "a condition must be an object with a \"name\""));
}

static bool read_machine(Reader *reader, json_t *value, const char *name, json_t *machines) {
    if (json_string_length(value) == 0) {
        return reader_refuse(reader,
                             "a machine is a name such as \"alliant-fx80\", or a file's path");
    }
    Buffer shipped = {0};
    machine_shipped_names(&shipped);
    json_t *path = choices_find(buffer_text(&shipped), json_string_value(value)) >= 0
                       ? json_incref(value)
                       : member_path_beside(reader->path, json_string_value(value));
    buffer_free(&shipped);
    member_put(machines, name, path);
    Machine machine;
    return machine_load(json_string_value(path), &machine, reader->problem) ||
           reader_refuse_with_cause(reader);
}

static bool read_seed(Reader *reader, json_t *value, const char *name, json_t *seeds) {
    int64_t seed = 0;
    return read_whole(reader, value, 0, &seed) && member_put(seeds, name, json_integer(seed));
}

/* ---- An experiment ---- */

static bool read_ces(Reader *reader, json_t *value) {
    json_t *texts = json_array();
    bool valid = read_each(reader, value, read_text, texts);
    for (size_t i = 0; valid && i < json_array_size(texts); i++) {
        CeList some;
        valid =
            ce_list_parse(json_string_value(json_array_get(texts, i)), &some, reader->problem) ||
            reader_refuse_with_cause(reader);
        for (size_t ces = 1; ces <= MAX_CES; ces++) {
            reader->experiment->ces.has[ces] |= some.has[ces];
        }
    }
    json_decref(texts);
    reader->experiment->has_ces = true;
    return valid;
}

static bool read_baseline(Reader *reader, const json_t *value) {
    const int choice =
        json_is_string(value) ? choices_find(BASELINE_NAMES, json_string_value(value)) : -1;
    if (choice < 0) {
        return reader_refuse(reader, "'baseline' must be one-ce, sequential or none");
    }
    reader->experiment->baseline = (Baseline)choice;
    return true;
}

/* The members that have a field of their own. */
static bool read_field(Reader *reader, json_t *value, const char *name, json_t *about) {
    (void)about;
    Experiment *experiment = reader->experiment;
    if (strcmp(name, "programs") == 0) {
        return read_each(reader, value, read_program, experiment->programs);
    }
    if (strcmp(name, "machines") == 0) {
        return read_each(reader, value, read_machine, experiment->machines);
    }
    if (strcmp(name, "conditions") == 0) {
        return member_item_count(value) == 0 ||
               read_each(reader, value, read_condition, experiment->conditions);
    }
    if (strcmp(name, "seeds") == 0) {
        return read_each(reader, value, read_seed, experiment->seeds);
    }
    if (strcmp(name, "set") == 0) {
        return read_keys(*reader, value, "", experiment->overrides);
    }
    if (strcmp(name, "vary") == 0) {
        return read_keys(*reader, value, "", NULL);
    }
    if (strcmp(name, "ces") == 0) {
        return read_ces(reader, value);
    }
    if (strcmp(name, "baseline") == 0) {
        return read_baseline(reader, value);
    }
    return read_whole(reader, value, 1, &experiment->max_cycles);
}

/* Takes over the file. */
static bool read_experiment(const char *path, JsonFile file, Study *study, Problem *problem) {
    static const Member members[] = {
        {"title", read_text, NULL},          {"description", read_text, NULL},
        {"programs", read_field, "program"}, {"machines", read_field, "machine"},
        {"set", read_field, NULL},           {"conditions", read_field, NULL},
        {"ces", read_field, NULL},           {"vary", read_field, NULL},
        {"seeds", read_field, "seed"},       {"baseline", read_field, NULL},
        {"max_cycles", read_field, NULL},    {"charts", read_as_is, NULL},
        {"comparisons", read_as_is, NULL},   {0},
    };
    Experiment *experiment = study_add(study);
    experiment->path = must_copy_text(path);
    experiment->file = file;
    const Reader reader = {path, &file, study, experiment, NULL, "", problem};
    return read_members(reader, file.root, members, experiment->about) &&
           (json_array_size(experiment->programs) > 0 ||
            reader_refuse(&reader,
                          "an experiment needs \"programs\", and a suite \"experiments\""));
}

/* ---- A suite ---- */

static bool is_suite(const JsonFile *file) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(file->root, key, value) {
        if (edit_distance(key, "experiments") <= 2) {
            return true;
        }
    }
    return false;
}

/* Each experiment gets a sub-folder with the name of its file's stem. */
static bool claim_folder(const Reader *reader, const char *path, json_t *taken) {
    Buffer stem = {0};
    text_append_stem(&stem, path);
    const char *name = buffer_text(&stem);
    const bool is_free =
        json_object_get(taken, name) == NULL && strcmp(name, "points") != 0 && name[0] != '.';
    if (!is_free) {
        reader_refuse(reader, "%s cannot have the folder '%s' to itself; rename the file", path,
                      name);
    }
    json_object_set_new_nocheck(taken, name, json_true());
    buffer_free(&stem);
    return is_free;
}

static bool read_listed(const Reader *reader, const char *path) {
    JsonFile file;
    if (!json_file_read(path, &file, reader->problem)) {
        return false;
    }
    if (is_suite(&file)) {
        json_file_free(&file);
        return reader_refuse(reader, "%s is a suite, and a suite lists only experiments", path);
    }
    return read_experiment(path, file, reader->study, reader->problem);
}

static bool read_experiments(Reader *reader, json_t *value, const char *name, json_t *suite) {
    (void)name;
    (void)suite;
    json_t *paths = json_array();
    json_t *taken = json_object();
    bool valid = read_each(reader, value, read_path, paths);
    for (size_t i = 0; valid && i < json_array_size(paths); i++) {
        const char *path = json_string_value(json_array_get(paths, i));
        valid = claim_folder(reader, path, taken) && read_listed(reader, path);
    }
    json_decref(taken);
    json_decref(paths);
    return valid;
}

bool experiment_file_read(const char *path, Study *study, Problem *problem) {
    static const Member members[] = {
        {"title", read_text, NULL},
        {"description", read_text, NULL},
        {"experiments", read_experiments, NULL},
        {0},
    };
    JsonFile file;
    if (!json_file_read(path, &file, problem)) {
        return false;
    }
    if (!is_suite(&file)) {
        return read_experiment(path, file, study, problem);
    }
    study->suite = json_object();
    const Reader reader = {path, &file, study, NULL, NULL, "", problem};
    const bool valid = read_members(reader, file.root, members, study->suite);
    json_file_free(&file);
    return valid;
}
