#include "plots/data/flat_machine.h"

#include "support/buffer.h"

static json_t *value_as_text(json_t *value) {
    if (json_is_string(value)) {
        return json_incref(value);
    }
    if (json_is_number(value)) {
        return json_sprintf("%.15g", json_number_value(value));
    }
    if (json_is_boolean(value)) {
        return json_string(json_is_true(value) ? "true" : "false");
    }
    return json_string("?");
}

static void add_members(json_t *flat, const char *prefix, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        Buffer path = {0};
        buffer_format(&path, "%s%s%s", prefix, key, json_is_object(value) ? "." : "");
        if (json_is_object(value)) {
            add_members(flat, buffer_text(&path), value);
        } else {
            json_object_set_new(flat, buffer_text(&path), value_as_text(value));
        }
        buffer_free(&path);
    }
}

json_t *flat_machine(json_t *machine) {
    json_t *flat = json_object();
    add_members(flat, "", machine);
    return flat;
}
