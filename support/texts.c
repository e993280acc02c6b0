/* A set's texts are the keys of its hash table, which jansson copies and never moves. */
#include "support/texts.h"

#include "support/json_file.h"

size_t text_set_index(Pool *pool, TextSet *set, const char *text) {
    if (set->indices == NULL) {
        set->indices = pool_json(pool, json_object());
    }
    if (json_object_get(set->indices, text) == NULL) {
        json_object_set_new_nocheck(set->indices, text, json_integer((json_int_t)set->texts.count));
        LIST_ADD(pool, set->texts, json_object_iter_key(json_object_iter_at(set->indices, text)));
    }
    return (size_t)json_integer_value(json_object_get(set->indices, text));
}

bool text_set_add(Pool *pool, TextSet *set, const char *text) {
    const size_t count = set->texts.count;
    return text_set_index(pool, set, text) == count;
}

const char *texts_join(Pool *pool, Texts texts, const char *separator) {
    Buffer joined = {0};
    for (size_t i = 0; i < texts.count; i++) {
        buffer_format(&joined, "%s%s", i > 0 ? separator : "", texts.items[i]);
    }
    return pool_text(pool, &joined);
}

json_t *texts_to_json(Texts texts) {
    json_t *array = json_array();
    FOR_EACH(text, texts) {
        json_array_append_new(array, json_file_string(*text));
    }
    return array;
}
