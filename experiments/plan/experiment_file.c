/* A function for each kind of object in the file. members.h says how mistakes are reported.
 * "charts" and "comparisons" are read later, by requests.c, since they refer to the planned points.
 */
#include "experiments/plan/experiment_file.h"

#include <string.h>

#include "experiments/plan/members.h"
#include "interp/config/machine_file.h"
#include "support/nearest.h"
#include "support/words.h"

/* Reads "set" into `overrides`, or else "vary" into `varied`. As in a machine file, keys may be
 * dotted or nested; `prefix` holds the sections that have been entered. */
static void read_keys(const Reader *outer, const char *prefix, Texts *overrides,
                      Experiment *varied) {
    Pool *pool = outer->pool;
    if (!json_is_object(outer->value)) {
        reader_refuse(outer, "'%s' must be an object such as {\"memory.latency_cycles\": %s}",
                      outer->key, overrides != NULL ? "40" : "[4, 40]");
    }
    for (Reader reader = reader_enter(outer, outer->value); reader_next(&reader, NULL);) {
        const char *key =
            pool_format(pool, "%s%s%s", prefix, prefix[0] != '\0' ? "." : "", reader.key);
        const char *text = value_as_text(pool, reader.value);
        Problem cause;
        if (json_is_object(reader.value)) {
            read_keys(&reader, key, overrides, varied);
        } else if (overrides != NULL && text == NULL) {
            reader_refuse(&reader, "'%s' takes one value; several go under \"vary\"", key);
        } else if (overrides != NULL ? !experiment_add_override(pool, overrides, key, text, &cause)
                                     : !experiment_add_variation(
                                           pool, varied, key, read_texts(&reader, false), &cause)) {
            reader_refuse(&reader, "%s", cause.text);
        }
    }
}

static ProgramEntry read_program(const Reader *outer, json_t *value) {
    static const Member members[] = {
        {.name = "name"}, {.name = "file"}, {.name = "arguments"}, {.name = "expect"}, {0}};
    ProgramEntry program = {.file = json_is_object(value) ? NULL : read_path(outer, value)};
    for (Reader reader = reader_enter(outer, value); reader_next(&reader, members);) {
        if (reader_is_at(&reader, "name")) {
            program.name = read_text(&reader, reader.value);
        } else if (reader_is_at(&reader, "file")) {
            program.file = read_path(&reader, reader.value);
        } else if (reader_is_at(&reader, "arguments")) {
            program.arguments = read_texts(&reader, true);
        } else {
            program.expect = read_text(&reader, reader.value);
        }
    }
    if (program.file == NULL) {
        reader_refuse(outer, "a program needs a \"file\"");
    }
    return program;
}

static Condition read_condition(const Reader *outer, json_t *value) {
    static const Member members[] = {{.name = "name"}, {.name = "set"}, {.name = "arguments"}, {0}};
    Condition condition = {.as_given = pool_json(outer->pool, json_object())};
    for (Reader reader = reader_enter(outer, value); reader_next(&reader, members);) {
        if (reader_is_at(&reader, "name")) {
            condition.name = read_text(&reader, reader.value);
            json_object_set_new(condition.as_given, "name", json_string(condition.name));
        } else if (reader_is_at(&reader, "set")) {
            read_keys(&reader, "", &condition.overrides, NULL);
            json_object_set_new(condition.as_given, "set", texts_to_json(condition.overrides));
        } else {
            condition.arguments = read_texts(&reader, true);
            json_object_set_new(condition.as_given, "arguments",
                                texts_to_json(condition.arguments));
        }
    }
    if (condition.name == NULL) {
        reader_refuse(outer, "a condition must be an object with a \"name\"");
    }
    return condition;
}

static const char *read_machine(const Reader *reader, const json_t *value) {
    if (json_string_length(value) == 0) {
        reader_refuse(reader, "a machine is a name such as \"alliant-fx80\", or a file's path");
        return "";
    }
    Buffer shipped = {0};
    machine_shipped_names(&shipped);
    const char *name = json_string_value(value);
    if (choices_find(pool_text(reader->pool, &shipped), name) < 0) {
        name = reader_resolve(reader, name);
    }
    Machine machine;
    Problem cause;
    if (!machine_load(name, &machine, &cause)) {
        reader_refuse(reader, "%s", cause.text);
    }
    return name;
}

static void read_ces(const Reader *reader, Experiment *experiment) {
    const Texts texts = read_texts(reader, false);
    FOR_EACH(text, texts) {
        CeList some;
        Problem cause;
        if (!ce_list_parse(*text, &some, &cause)) {
            reader_refuse(reader, "%s", cause.text);
        }
        for (size_t ces = 1; ces <= MAX_CES; ces++) {
            experiment->ces.has[ces] |= some.has[ces];
        }
    }
    experiment->has_ces = true;
}

static Baseline read_baseline(const Reader *reader) {
    const char *text = json_string_value(reader->value);
    const int choice = text != NULL ? choices_find(BASELINE_NAMES, text) : -1;
    if (choice < 0) {
        reader_refuse(reader, "'baseline' must be one-ce, sequential or none");
    }
    return choice >= 0 ? (Baseline)choice : BASELINE_ONE_CE;
}

static bool read_truth(const Reader *reader) {
    if (!json_is_boolean(reader->value)) {
        reader_refuse(reader, "'%s' must be true or false", reader->name);
    }
    return json_is_true(reader->value);
}

/* Reads "programs", "machines", "conditions" or "seeds". */
static void read_items(const Reader *reader, Experiment *experiment) {
    const json_t *list = read_list(reader, reader_is_at(reader, "conditions"));
    for (size_t i = 0; reader->problem->status == STATUS_OK && i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        if (reader_is_at(reader, "programs")) {
            LIST_ADD(reader->pool, experiment->programs, read_program(reader, item));
        } else if (reader_is_at(reader, "machines")) {
            LIST_ADD(reader->pool, experiment->machines, read_machine(reader, item));
        } else if (reader_is_at(reader, "conditions")) {
            LIST_ADD(reader->pool, experiment->conditions, read_condition(reader, item));
        } else {
            LIST_ADD(reader->pool, experiment->seeds, read_whole(reader, item, 0));
        }
    }
}

static void copy_text(const Reader *reader, json_t *as_given) {
    json_object_set_new(as_given, reader->name, json_string(read_text(reader, reader->value)));
}

static void read_member(const Reader *reader, Experiment *experiment) {
    if (reader_is_at(reader, "title") || reader_is_at(reader, "description")) {
        copy_text(reader, experiment->as_given);
    } else if (reader_is_at(reader, "charts")) {
        json_object_set(experiment->as_given, reader->name, reader->value);
        experiment->source.charts_line = json_file_line(reader->file, reader->object, reader->key);
    } else if (reader_is_at(reader, "comparisons")) {
        json_object_set(experiment->as_given, reader->name, reader->value);
        experiment->source.comparisons_line =
            json_file_line(reader->file, reader->object, reader->key);
    } else if (reader_is_at(reader, "set")) {
        read_keys(reader, "", &experiment->overrides, NULL);
    } else if (reader_is_at(reader, "vary")) {
        read_keys(reader, "", NULL, experiment);
    } else if (reader_is_at(reader, "ces")) {
        read_ces(reader, experiment);
    } else if (reader_is_at(reader, "baseline")) {
        experiment->baseline = read_baseline(reader);
    } else if (reader_is_at(reader, "explain")) {
        experiment->no_explain = !read_truth(reader);
    } else if (reader_is_at(reader, "max_cycles")) {
        experiment->max_cycles = read_whole(reader, reader->value, 1);
    } else {
        read_items(reader, experiment);
    }
}

static void read_experiment(Reader *reader, Suite *suite) {
    static const Member members[] = {
        {.name = "title"},       {.name = "description"}, {"programs", "program"},
        {"machines", "machine"}, {.name = "set"},         {.name = "conditions"},
        {.name = "ces"},         {.name = "vary"},        {"seeds", "seed"},
        {.name = "baseline"},    {.name = "max_cycles"},  {.name = "charts"},
        {.name = "comparisons"}, {.name = "explain"},     {0},
    };
    Experiment experiment = {
        .source = {.path = reader->path, .file = *reader->file},
        .as_given = pool_json(reader->pool, json_object()),
        .max_cycles = CYCLES_NEVER,
    };
    while (reader_next(reader, members)) {
        read_member(reader, &experiment);
    }
    if (experiment.programs.count == 0) {
        reader_refuse(reader, "an experiment needs \"programs\", and a suite \"experiments\"");
    }
    LIST_ADD(reader->pool, suite->experiments, experiment);
}

/* ---- Files and suites ---- */

static bool open_file(Pool *pool, const char *path, Reader *reader, Problem *problem) {
    JsonFile *file = pool_allocate(pool, 1, sizeof *file);
    const bool read = json_file_read(path, file, problem);
    pool_keep(pool, file->keys);
    *reader = (Reader){pool, path, file, problem, .object = pool_json(pool, file->root)};
    return read;
}

/* A misspelt "experiments" counts too, so that the message can suggest the right spelling. */
static bool is_suite(const Reader *reader) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(reader->object, key, value) {
        if (edit_distance(key, "experiments") <= 2) {
            return true;
        }
    }
    return false;
}

static void read_experiments(const Reader *reader, Suite *suite) {
    const json_t *list = read_list(reader, false);
    Texts paths = {0};
    for (size_t i = 0; i < json_array_size(list); i++) {
        LIST_ADD(reader->pool, paths, read_path(reader, json_array_get(list, i)));
    }
    /* Each experiment gets a subfolder with the name of its file's stem. */
    TextSet folders = {0};
    text_set_add(reader->pool, &folders, "points");
    for (size_t i = 0; reader->problem->status == STATUS_OK && i < paths.count; i++) {
        const char *path = paths.items[i];
        const char *stem = path_stem(reader->pool, path);
        Reader listed;
        if (!text_set_add(reader->pool, &folders, stem) || stem[0] == '.') {
            reader_refuse(reader, "%s cannot have the folder '%s' to itself; rename the file", path,
                          stem);
        } else if (!open_file(reader->pool, path, &listed, reader->problem)) {
            return;
        } else if (is_suite(&listed)) {
            reader_refuse(reader, "%s is a suite, and a suite lists only experiments", path);
        } else {
            read_experiment(&listed, suite);
        }
    }
}

static void read_suite(Reader *reader, Suite *suite) {
    static const Member members[] = {
        {.name = "title"}, {.name = "description"}, {.name = "experiments"}, {0}};
    suite->as_given = pool_json(reader->pool, json_object());
    while (reader_next(reader, members)) {
        if (reader_is_at(reader, "experiments")) {
            read_experiments(reader, suite);
        } else {
            copy_text(reader, suite->as_given);
        }
    }
}

bool experiment_file_read(Pool *pool, const char *path, Suite *suite, Problem *problem) {
    problem->status = STATUS_OK;
    Reader reader;
    if (!open_file(pool, path, &reader, problem)) {
        return false;
    }
    if (is_suite(&reader)) {
        read_suite(&reader, suite);
    } else {
        read_experiment(&reader, suite);
    }
    return problem->status == STATUS_OK;
}
