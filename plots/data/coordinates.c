/* A point has only a handful of coordinates, so they are searched one by one. */
#include "plots/data/coordinates.h"

#include <math.h>
#include <string.h>

#include "support/texts.h"
#include "support/words.h"

Coordinate coordinate_from_text(const char *key, const char *text) {
    double number = 0;
    const bool is_number = words_to_real(text, &number);
    return (Coordinate){key, text, .number = is_number ? number : (double)NAN};
}

Coordinate coordinate_from_json(const char *key, const json_t *value) {
    if (json_is_number(value)) {
        return (Coordinate){key, .number = json_number_value(value)};
    }
    if (json_is_boolean(value)) {
        return coordinate_from_text(key, json_is_true(value) ? "true" : "false");
    }
    return coordinate_from_text(key, json_is_string(value) ? json_string_value(value) : "");
}

const Coordinate *coordinate_of(const Coordinates *coordinates, const char *key) {
    for (size_t i = 0; coordinates != NULL && i < coordinates->count; i++) {
        if (strcmp(coordinates->items[i].key, key) == 0) {
            return &coordinates->items[i];
        }
    }
    return NULL;
}

bool coordinate_is_name(const char *key) {
    return strcmp(key, "program") == 0 || strcmp(key, "machine") == 0 ||
           strcmp(key, "condition") == 0;
}

const char *coordinate_text(Pool *pool, const Coordinate *coordinate) {
    if (coordinate == NULL) {
        return "";
    }
    Texts choices = {0};
    FOR_EACH(choice, coordinate->choices) {
        LIST_ADD(pool, choices, coordinate_text(pool, choice));
    }
    if (choices.count > 0) {
        return texts_join(pool, choices, " or ");
    }
    return coordinate->text != NULL ? coordinate->text
                                    : pool_format(pool, "%.15g", coordinate->number);
}

void coordinate_append_named(Buffer *out, const Coordinate *coordinate) {
    Pool pool = {0};
    const char *text = coordinate_text(&pool, coordinate);
    buffer_append_text(out, out->length > 0 ? ", " : "");
    if (coordinate_is_name(coordinate->key)) {
        buffer_append_text(out, text);
    } else if (strcmp(coordinate->key, "ces") == 0) {
        buffer_format(out, "%s %s", text, coordinate->number == 1 ? "CE" : "CEs");
    } else {
        buffer_format(out, "%s=%s", coordinate->key, text);
    }
    pool_free(&pool);
}

bool coordinate_agrees(const Coordinate *wanted, const Coordinate *actual) {
    FOR_EACH(choice, wanted->choices) {
        if (coordinate_agrees(choice, actual)) {
            return true;
        }
    }
    if (actual == NULL || wanted->choices.count > 0) {
        return false;
    }
    return wanted->text == NULL || actual->text == NULL ? wanted->number == actual->number
                                                        : strcmp(wanted->text, actual->text) == 0;
}

bool selector_picks(const Selector *base, const Selector *changes, const Coordinates *point) {
    for (size_t i = 0; base != NULL && i < base->count; i++) {
        const Coordinate *wanted = &base->items[i];
        if (coordinate_of(changes, wanted->key) == NULL &&
            !coordinate_agrees(wanted, coordinate_of(point, wanted->key))) {
            return false;
        }
    }
    return changes == NULL || selector_picks(changes, NULL, point);
}
