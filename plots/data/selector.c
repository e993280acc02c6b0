#include "plots/data/selector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

static const char *const names[] = {"program", "machine", "condition"};

static bool is_name(const char *key) {
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(key, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

json_t *coordinates_of(json_t *point) {
    json_t *coordinates = json_object();
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        json_t *name = json_object_get(point, names[i]);
        if (name != NULL) {
            json_object_set(coordinates, names[i], name);
        }
    }
    json_object_update(coordinates, json_object_get(point, "settings"));
    json_object_set(coordinates, "ces", json_object_get(point, "ces"));
    return coordinates;
}

json_t *coordinate_of(const json_t *point, const char *key) {
    const bool own = is_name(key) || strcmp(key, "ces") == 0;
    return json_object_get(own ? point : json_object_get(point, "settings"), key);
}

void coordinate_append(Buffer *out, const json_t *value) {
    if (json_is_string(value)) {
        buffer_append_text(out, json_string_value(value));
    } else if (json_is_number(value)) {
        buffer_format(out, "%.15g", json_number_value(value));
    } else if (json_is_boolean(value)) {
        buffer_append_text(out, json_is_true(value) ? "true" : "false");
    }
}

void coordinate_append_named(Buffer *out, const char *key, const json_t *value) {
    const bool of_ces = strcmp(key, "ces") == 0;
    buffer_append_text(out, out->length > 0 ? ", " : "");
    if (!of_ces && !is_name(key)) {
        buffer_format(out, "%s=", key);
    }
    coordinate_append(out, value);
    if (of_ces) {
        buffer_append_text(out, coordinate_number(value) == 1 ? " CE" : " CEs");
    }
}

double coordinate_number(const json_t *value) {
    if (!json_is_string(value)) {
        return json_is_number(value) ? json_number_value(value) : (double)NAN;
    }
    const char *text = json_string_value(value);
    char *end = NULL;
    const double number = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(number) ? number : (double)NAN;
}

bool coordinates_agree(const json_t *left, const json_t *right) {
    if (json_is_boolean(left) && json_is_string(right)) {
        return strcmp(json_is_true(left) ? "true" : "false", json_string_value(right)) == 0;
    }
    if (json_is_number(left) || json_is_number(right)) {
        return coordinate_number(left) == coordinate_number(right);
    }
    return json_equal(left, right);
}

bool selector_picks(json_t *selector, const json_t *point) {
    const char *key = NULL;
    json_t *wanted = NULL;
    json_object_foreach(selector, key, wanted) {
        const json_t *actual = coordinate_of(point, key);
        bool agrees = coordinates_agree(wanted, actual);
        for (size_t i = 0; i < json_array_size(wanted); i++) {
            agrees = agrees || coordinates_agree(json_array_get(wanted, i), actual);
        }
        if (!agrees) {
            return false;
        }
    }
    return true;
}

json_t *selector_changed(json_t *base, json_t *changes) {
    json_t *selector = json_object();
    json_object_update(selector, base);
    json_object_update(selector, changes);
    return selector;
}

const Point *selector_find(const Results *results, json_t *base, json_t *changes) {
    json_t *selector = selector_changed(base, changes);
    const Point *found = NULL;
    for (size_t i = 0; found == NULL && i < results->count; i++) {
        found = selector_picks(selector, results->points[i].object) ? &results->points[i] : NULL;
    }
    json_decref(selector);
    return found;
}
