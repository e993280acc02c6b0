/* Reads the members of an experiment file by tables, forgiving what machine files forgive.
 * Every refusal names the file and the line of the member in hand. */
#pragma once

#include "experiments/plan/experiment.h"

typedef struct {
    const char *path;
    const JsonFile *file;
    Study *study;
    Experiment *experiment;
    const json_t *object; /* With `key`, the member being read. */
    const char *key;
    Problem *problem;
} Reader;

/* Reads a member's value into `target`, under `name` if it goes into an object. */
typedef bool Read(Reader *reader, json_t *value, const char *name, json_t *target);

typedef struct {
    const char *name; /* NULL ends a table. */
    Read *read;
    const char *alias;
} Member;

bool reader_refuse(const Reader *reader, const char *format, ...) PRINTF_LIKE(2);
bool reader_refuse_with_cause(const Reader *reader);
bool member_is_annotation(const char *key);
bool read_members(Reader reader, json_t *object, const Member *members, json_t *target);

/* A new string, or NULL unless the value is a string, a number or a truth value.
 * JSON does not tell 8.0 from 8, so both give "8". */
json_t *member_as_text(json_t *value);

/* Wherever a list is wanted, one item may stand alone. */
size_t member_item_count(const json_t *list);

bool read_each(Reader *reader, json_t *list, Read *read, json_t *target);

/* Takes over the value. Without a name, the target is an array. */
bool member_put(json_t *target, const char *name, json_t *value);

bool read_text(Reader *reader, json_t *value, const char *name, json_t *target);
bool read_as_is(Reader *reader, json_t *value, const char *name, json_t *target);
bool read_whole(const Reader *reader, json_t *value, int64_t least, int64_t *number);
json_t *member_path_beside(const char *file, const char *name);
bool read_path(Reader *reader, json_t *value, const char *name, json_t *target);
bool read_arguments(Reader *reader, json_t *value, const char *name, json_t *target);
