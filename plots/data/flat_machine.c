/* {"memory": {"banks": 4}} becomes {"memory.banks": "4"}. */
#include "plots/data/flat_machine.h"

#include "plots/data/coordinates.h"

static void add_members(Pool *pool, json_t *flat, const char *prefix, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        const Coordinate member =
            coordinate_from_json(pool_format(pool, "%s%s", prefix, key), value);
        if (json_is_object(value)) {
            add_members(pool, flat, pool_format(pool, "%s.", member.key), value);
        } else {
            const bool is_plain = !json_is_array(value) && !json_is_null(value);
            json_object_set_new(flat, member.key,
                                json_string(is_plain ? coordinate_text(pool, &member) : "?"));
        }
    }
}

json_t *flat_machine(Pool *pool, json_t *machine) {
    json_t *flat = pool_json(pool, json_object());
    add_members(pool, flat, "", machine);
    return flat;
}
