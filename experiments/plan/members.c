/* jansson keeps an object's members in the order of the file, so the first mistake is reported. */
#include "experiments/plan/members.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/nearest.h"
#include "support/words.h"

void reader_refuse(const Reader *reader, const char *format, ...) {
    char cause[PROBLEM_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (reader->problem->status == STATUS_OK) {
        const int line =
            reader->key != NULL ? json_file_line(reader->file, reader->object, reader->key) : 1;
        problem_set(reader->problem, STATUS_USAGE, "%s:%d: %s", reader->path, line, cause);
    }
}

Reader reader_enter(const Reader *outer, json_t *object) {
    return (Reader){outer->pool, outer->path, outer->file, outer->problem, .object = object};
}

static void match_key(Reader *reader, const Member *members) {
    const char *key = reader->key;
    for (const Member *member = members; member->name != NULL; member++) {
        if (words_match(member->name, key) ||
            (member->alias != NULL && words_match(member->alias, key))) {
            const uint32_t bit = UINT32_C(1) << (member - members);
            if ((reader->seen & bit) != 0) {
                reader_refuse(reader, "'%s' is given twice", member->name);
            }
            reader->seen |= bit;
            reader->name = member->name;
            return;
        }
    }
    Nearest nearest = {.wanted = key};
    Texts names = {0};
    for (const Member *member = members; member->name != NULL; member++) {
        nearest_consider(&nearest, member->name);
        LIST_ADD(reader->pool, names, member->name);
    }
    if (nearest.name != NULL) {
        reader_refuse(reader, "unknown key '%s'; did you mean '%s'?", key, nearest.name);
    } else {
        reader_refuse(reader, "unknown key '%s'; the keys here are %s", key,
                      texts_join(reader->pool, names, ", "));
    }
}

bool reader_next(Reader *reader, const Member *members) {
    do {
        void *next =
            reader->key == NULL
                ? json_object_iter(reader->object)
                : json_object_iter_next(reader->object, json_object_key_to_iter(reader->key));
        reader->key = json_object_iter_key(next);
        reader->value = json_object_iter_value(next);
    } while (reader->key != NULL && json_key_is_comment(reader->key));
    if (reader->key != NULL && members != NULL) {
        match_key(reader, members);
    }
    if (json_is_null(reader->value)) {
        reader_refuse(reader, JSON_NULL_MESSAGE, reader->key);
    }
    return reader->key != NULL && reader->problem->status == STATUS_OK;
}

bool reader_is_at(const Reader *reader, const char *name) {
    return strcmp(reader->name, name) == 0;
}

json_t *read_list(const Reader *reader, bool may_be_empty) {
    if (!json_is_array(reader->value)) {
        return pool_json(reader->pool, json_pack("[O]", reader->value));
    }
    if (json_array_size(reader->value) == 0 && !may_be_empty) {
        reader_refuse(reader, "'%s' must not be an empty list", reader->key);
    }
    return reader->value;
}

Texts read_texts(const Reader *reader, bool may_be_empty) {
    const json_t *list = read_list(reader, may_be_empty);
    Texts texts = {0};
    for (size_t i = 0; i < json_array_size(list); i++) {
        LIST_ADD(reader->pool, texts, read_text(reader, json_array_get(list, i)));
    }
    return texts;
}

const char *value_as_text(Pool *pool, const json_t *value) {
    if (!json_is_number(value) && !json_is_boolean(value)) {
        return json_string_value(value);
    }
    Buffer line = {0};
    json_file_format(value, &line);
    line.bytes[line.length - 1] = '\0';
    const char *text = pool_text(pool, &line);
    int64_t whole = 0;
    return words_to_integer(text, &whole) ? pool_format(pool, "%" PRId64, whole) : text;
}

const char *read_text(const Reader *reader, const json_t *value) {
    const char *text = value_as_text(reader->pool, value);
    if (text == NULL) {
        reader_refuse(reader, "'%s' takes a text or a number here", reader->key);
    }
    return text != NULL ? text : "";
}

int64_t read_whole(const Reader *reader, const json_t *value, int least) {
    const char *text = value_as_text(reader->pool, value);
    int64_t number = 0;
    if (text == NULL || !words_to_integer(text, &number) || number < least) {
        reader_refuse(reader, "'%s' takes whole numbers from %d", reader->key, least);
    }
    return number;
}

const char *reader_resolve(const Reader *reader, const char *name) {
    const char *slash = strrchr(reader->path, '/');
    const int folder_length = slash == NULL || name[0] == '/' ? 0 : (int)(slash - reader->path) + 1;
    return pool_format(reader->pool, "%.*s%s", folder_length, reader->path, name);
}

const char *read_path(const Reader *reader, const json_t *value) {
    if (json_string_length(value) == 0) {
        reader_refuse(reader, "'%s' takes the path of a file here", reader->key);
        return "";
    }
    const char *path = reader_resolve(reader, json_string_value(value));
    if (access(path, R_OK) != 0) {
        reader_refuse(reader, "there is no readable file %s; paths are relative to this file",
                      path);
    }
    return path;
}
