/* Every value is a string, so setups are compared as text. */
#include "plots/data/setup.h"

#include <inttypes.h>
#include <string.h>

#include "plots/data/flat_machine.h"
#include "support/words.h"

json_t *setup_make(Pool *pool, json_t *machine, int64_t model, bool wall_clock) {
    json_t *setup = flat_machine(pool, machine);
    json_object_del(setup, "processors");
    json_object_del(setup, "description");
    json_object_set_new(setup, "model", json_sprintf("%" PRId64, model));
    json_object_set_new(setup, "timing", json_string(wall_clock ? "wall" : "simulated"));
    return setup;
}

const char *setup_value(const json_t *setup, const char *key) {
    const char *value = json_string_value(json_object_get(setup, key));
    return value != NULL ? value : "";
}

static bool same_value(const json_t *a, const json_t *b, const char *key) {
    return strcmp(setup_value(a, key), setup_value(b, key)) == 0;
}

bool setups_agree(const json_t *setups, const char *key) {
    for (size_t i = 1; i < json_array_size(setups); i++) {
        if (!same_value(json_array_get(setups, i), json_array_get(setups, 0), key)) {
            return false;
        }
    }
    return true;
}

bool setup_stands_out(const json_t *setups, const json_t *setup, const char *key) {
    const bool of_machine = choices_find("model|timing|baseline|seeds|argument|arguments", key) < 0;
    for (size_t i = 0; i < json_array_size(setups); i++) {
        const json_t *other = json_array_get(setups, i);
        const bool comparable =
            !of_machine ||
            (same_value(other, setup, "name") &&
             (same_value(other, setup, "model") || json_object_get(other, key) != NULL));
        if (comparable && !same_value(other, setup, key)) {
            return true;
        }
    }
    return false;
}
