#include "experiments/plan/members.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/nearest.h"
#include "support/words.h"

bool reader_refuse(const Reader *reader, const char *format, ...) {
    char cause[PROBLEM_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const int line = json_file_line(reader->file, reader->object, reader->key);
    return problem_set(reader->problem, STATUS_USAGE, "%s:%d: %s", reader->path,
                       line > 0 ? line : 1, cause);
}

bool reader_refuse_with_cause(const Reader *reader) {
    return reader_refuse(reader, "%s", reader->problem->text);
}

static bool refuse_key(const Reader *reader, const Member *members) {
    Nearest nearest = {.wanted = reader->key};
    Buffer names = {0};
    for (const Member *member = members; member->name != NULL; member++) {
        nearest_consider(&nearest, member->name);
        buffer_format(&names, "%s%s", member == members ? "" : ", ", member->name);
    }
    if (nearest.name != NULL) {
        reader_refuse(reader, "unknown key '%s'; did you mean '%s'?", reader->key, nearest.name);
    } else {
        reader_refuse(reader, "unknown key '%s'; the keys here are %s", reader->key, names.bytes);
    }
    buffer_free(&names);
    return false;
}

bool member_is_annotation(const char *key) {
    return choices_find("$schema|$comment|comment|//", key) >= 0;
}

static bool is_called(const Member *member, const char *key) {
    return words_match(member->name, key) ||
           (member->alias != NULL && words_match(member->alias, key));
}

bool read_members(Reader reader, json_t *object, const Member *members, json_t *target) {
    uint32_t seen = 0;
    json_t *value = NULL;
    reader.object = object;
    json_object_foreach(object, reader.key, value) {
        if (member_is_annotation(reader.key)) {
            continue;
        }
        const Member *member = members;
        while (member->name != NULL && !is_called(member, reader.key)) {
            member++;
        }
        if (member->name == NULL) {
            return refuse_key(&reader, members);
        }
        const uint32_t bit = UINT32_C(1) << (member - members);
        if ((seen & bit) != 0) {
            return reader_refuse(&reader, "'%s' is given twice", member->name);
        }
        seen |= bit;
        if (!member->read(&reader, value, member->name, target)) {
            return false;
        }
    }
    return true;
}

json_t *member_as_text(json_t *value) {
    if (json_is_string(value)) {
        return json_incref(value);
    }
    if (!json_is_number(value) && !json_is_boolean(value)) {
        return NULL;
    }
    Buffer text = {0};
    json_file_format(value, &text);
    text.bytes[text.length - 1] = '\0';
    int64_t whole = 0;
    json_t *string = words_to_integer(text.bytes, &whole) ? json_sprintf("%" PRId64, whole)
                                                          : json_string(text.bytes);
    buffer_free(&text);
    return string;
}

size_t member_item_count(const json_t *list) {
    return json_is_array(list) ? json_array_size(list) : 1;
}

static json_t *item_at(json_t *list, size_t index) {
    return json_is_array(list) ? json_array_get(list, index) : list;
}

bool read_each(Reader *reader, json_t *list, Read *read, json_t *target) {
    bool valid = member_item_count(list) > 0 ||
                 reader_refuse(reader, "'%s' must not be an empty list", reader->key);
    for (size_t i = 0; valid && i < member_item_count(list); i++) {
        valid = read(reader, item_at(list, i), NULL, target);
    }
    return valid;
}

bool member_put(json_t *target, const char *name, json_t *value) {
    return (name != NULL ? json_object_set_new(target, name, value)
                         : json_array_append_new(target, value)) == 0;
}

bool read_text(Reader *reader, json_t *value, const char *name, json_t *target) {
    json_t *text = member_as_text(value);
    return text != NULL ? member_put(target, name, text)
                        : reader_refuse(reader, "'%s' takes a text or a number here", reader->key);
}

bool read_as_is(Reader *reader, json_t *value, const char *name, json_t *target) {
    (void)reader;
    return member_put(target, name, json_incref(value));
}

bool read_whole(const Reader *reader, json_t *value, int64_t least, int64_t *number) {
    json_t *text = member_as_text(value);
    const bool valid =
        text != NULL && words_to_integer(json_string_value(text), number) && *number >= least;
    json_decref(text);
    return valid ||
           reader_refuse(reader, "'%s' takes whole numbers from %d", reader->key, (int)least);
}

json_t *member_path_beside(const char *file, const char *name) {
    const char *slash = strrchr(file, '/');
    Buffer path = {0};
    buffer_append(&path, file, slash == NULL || name[0] == '/' ? 0 : (size_t)(slash - file) + 1);
    buffer_append_text(&path, name);
    json_t *text = json_string_nocheck(buffer_text(&path));
    buffer_free(&path);
    return text;
}

bool read_path(Reader *reader, json_t *value, const char *name, json_t *target) {
    if (json_string_length(value) == 0) {
        return reader_refuse(reader, "'%s' takes the path of a file here", reader->key);
    }
    json_t *path = member_path_beside(reader->path, json_string_value(value));
    member_put(target, name, path);
    return access(json_string_value(path), R_OK) == 0 ||
           reader_refuse(reader, "there is no readable file %s; paths are relative to this file",
                         json_string_value(path));
}

bool read_arguments(Reader *reader, json_t *value, const char *name, json_t *target) {
    json_t *arguments = json_array();
    member_put(target, name, arguments);
    return member_item_count(value) == 0 || read_each(reader, value, read_text, arguments);
}
