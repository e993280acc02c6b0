/* The keys of one machine to and from JSON and --set, with the messages for mistakes in them. */
#include "interp/config/machine_json.h"

#include <stdlib.h>
#include <string.h>

#include "interp/config/machine_file.h"
#include "interp/config/machine_keys.h"
#include "support/memory.h"
#include "support/nearest.h"
#include "support/words.h"

typedef struct {
    const JsonFile *file;
    const char *origin;
    Machine *machine;
    bool *seen; /* One for each of machine_keys. */
    Problem *problem;
} Reader;

/* If `name` is a section, such as "memory", returns its first key. */
static const MachineKey *first_key_under(const char *name) {
    const MachineKey *found = NULL;
    for (size_t i = 0; found == NULL && i < machine_key_count; i++) {
        char *section = must_copy_text(machine_keys[i].name);
        for (char *dot = strrchr(section, '.'); dot != NULL; dot = strrchr(section, '.')) {
            *dot = '\0';
            if (words_match(section, name)) {
                found = &machine_keys[i];
            }
        }
        free(section);
    }
    return found;
}

static bool refuse_key(const char *place, const char *name, Problem *problem) {
    const MachineKey *inside = first_key_under(name);
    if (inside != NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: '%s' is a section; give a value to a key in it, such as '%s'",
                           place, name, inside->name);
    }
    const MachineKey *nearest = machine_key_nearest(name);
    if (nearest == NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: unknown key '%s'; 'paisim machines --keys' lists the keys", place,
                           name);
    }
    Buffer allowed = {0};
    machine_key_describe(nearest, &allowed);
    problem_set(problem, STATUS_USAGE, "%s: unknown key '%s'; did you mean '%s' (%s)?", place, name,
                nearest->name, buffer_text(&allowed));
    buffer_free(&allowed);
    return false;
}

static bool refuse_value(const char *place, const MachineKey *key, const char *text,
                         Problem *problem) {
    Buffer allowed = {0};
    machine_key_describe(key, &allowed);
    problem_set(problem, STATUS_USAGE, "%s: %s must be %s, not '%s'", place, key->name,
                buffer_text(&allowed), text);
    buffer_free(&allowed);
    return false;
}

static bool read_value(Reader *reader, const char *place, const MachineKey *key,
                       const json_t *value) {
    bool *seen = &reader->seen[key - machine_keys];
    if (*seen) {
        return problem_set(reader->problem, STATUS_USAGE, "%s: %s is given twice", place,
                           key->name);
    }
    *seen = true;

    const json_t *first = json_array_get(value, 0);
    if (key->type == KEY_TEXT && (json_is_number(first) || json_is_array(first))) {
        return problem_set(reader->problem, STATUS_USAGE,
                           "%s: %s must be text, not an array; write a list as \"100 250 400\", "
                           "and a table as \"0 1; 1 0\"",
                           place, key->name);
    }

    Buffer text = {0};
    if (json_is_string(value)) {
        buffer_append_text(&text, json_string_value(value));
    } else if (json_is_array(value) || json_is_object(value)) {
        buffer_append_text(&text, json_is_array(value) ? "[...]" : "{...}");
    } else {
        json_file_format(value, &text);
        text.bytes[--text.length] = '\0';
    }
    bool is_scalar = json_is_string(value) || json_is_number(value) || json_is_boolean(value);
    bool ok = (is_scalar && machine_key_put(key, text.bytes, reader->machine)) ||
              refuse_value(place, key, text.bytes, reader->problem);
    buffer_free(&text);
    return ok;
}

static bool read_object(Reader *reader, json_t *object, const char *section);

static bool read_member(Reader *reader, const char *place, const char *name, json_t *value) {
    const MachineKey *key = machine_key_find(name);
    if (json_is_null(value) && (key != NULL || first_key_under(name) != NULL)) {
        return problem_set(reader->problem, STATUS_USAGE, "%s: " JSON_NULL_MESSAGE, place, name);
    }
    if (key != NULL) {
        return read_value(reader, place, key, value);
    }
    /* An unknown section is entered too, because the full key inside it gives a better
     * suggestion. */
    if (json_is_object(value) && (json_object_size(value) > 0 || first_key_under(name) != NULL)) {
        return read_object(reader, value, name);
    }
    if (strchr(name, '.') == NULL && edit_distance(name, "extends") <= 2) {
        return problem_set(reader->problem, STATUS_USAGE,
                           "%s: unknown key '%s'; did you mean 'extends'?", place, name);
    }
    return refuse_key(place, name, reader->problem);
}

static bool read_object(Reader *reader, json_t *object, const char *section) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        if (json_key_is_comment(key) || (section == NULL && words_match(key, "extends"))) {
            continue;
        }
        Buffer name = {0};
        if (section != NULL) {
            buffer_format(&name, "%s.", section);
        }
        buffer_append_text(&name, key);

        Buffer place = {0};
        buffer_append_text(&place, reader->origin);
        int line = json_file_line(reader->file, object, key);
        if (line > 0) {
            buffer_format(&place, ":%d", line);
        }
        bool ok = read_member(reader, buffer_text(&place), buffer_text(&name), value);
        buffer_free(&place);
        buffer_free(&name);
        if (!ok) {
            return false;
        }
    }
    return true;
}

bool machine_apply_json(const JsonFile *file, const char *origin, Machine *machine,
                        Problem *problem) {
    Reader reader = {.file = file, .origin = origin, .machine = machine, .problem = problem};
    reader.seen = must_allocate(machine_key_count, sizeof *reader.seen);
    bool ok = read_object(&reader, file->root, NULL);
    free(reader.seen);
    return ok;
}

bool machine_from_json(const json_t *object, const char *origin, Machine *machine,
                       Problem *problem) {
    if (!json_is_object(object) || json_object_get(object, "extends") != NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: the machine must be a JSON object without 'extends'", origin);
    }
    *machine = machine_defaults;
    JsonFile file = {.root = json_deep_copy(object)};
    bool ok = machine_apply_json(&file, origin, machine, problem);
    json_file_free(&file);
    return ok;
}

bool machine_set(Machine *machine, const char *assignment, Problem *problem) {
    const char *equals = strchr(assignment, '=');
    if (equals == NULL) {
        return problem_set(problem, STATUS_USAGE,
                           "--set %s: expected KEY=VALUE, such as memory.latency_cycles=10",
                           assignment);
    }
    Buffer name = {0};
    Buffer place = {0};
    buffer_append(&name, assignment, (size_t)(equals - assignment));
    buffer_format(&place, "--set %s", assignment);
    const MachineKey *key = machine_key_find(name.bytes);
    bool ok = key == NULL ? refuse_key(place.bytes, name.bytes, problem)
                          : machine_key_put(key, equals + 1, machine) ||
                                refuse_value(place.bytes, key, equals + 1, problem);
    buffer_free(&place);
    buffer_free(&name);
    return ok;
}

bool machine_check(const Machine *machine, Problem *problem) {
    return hardware_check(&machine->hardware, problem);
}

static void set_nested(json_t *object, const char *name, json_t *value) {
    const char *dot = strchr(name, '.');
    if (dot == NULL) {
        json_object_set_new(object, name, value);
        return;
    }
    char *section = must_copy_text(name);
    section[dot - name] = '\0';
    if (json_object_get(object, section) == NULL) {
        json_object_set_new(object, section, json_object());
    }
    set_nested(json_object_get(object, section), dot + 1, value);
    free(section);
}

json_t *machine_to_json(const Machine *machine) {
    json_t *object = json_object();
    for (size_t i = 0; i < machine_key_count; i++) {
        set_nested(object, machine_keys[i].name, machine_key_get(&machine_keys[i], machine));
    }
    return object;
}
