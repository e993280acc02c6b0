/* Shorthands for the members of a JSON object. A trace may come from anywhere, so each accepts a
 * NULL object, a missing member and a member of the wrong type. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* 0 if there is no such number. */
static inline double member_number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static inline const char *member_text(const json_t *object, const char *key,
                                      const char *otherwise) {
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : otherwise;
}

/* Whether the member is the string `text`, which must not be empty. */
static inline bool member_is(const json_t *object, const char *key, const char *text) {
    return strcmp(member_text(object, key, ""), text) == 0;
}

static inline void set_count(json_t *object, const char *key, int64_t count) {
    json_object_set_new(object, key, json_integer(count));
}
