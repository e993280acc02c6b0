/* Steps through the members of an object in an experiment file. It forgives what machine files
 * forgive: the spelling of keys, annotations such as "comment", and one item in place of a list.
 *
 * Only the first refusal counts, and it names the file and the line of the current member. After
 * it reader_next returns false and the read_* functions return harmless values, so a caller need
 * not check each step. */
#pragma once

#include <stdint.h>

#include "support/json_file.h"
#include "support/texts.h"

typedef struct {
    const char *name; /* NULL ends a table. */
    const char *alias;
} Member;

typedef struct {
    Pool *pool;
    const char *path;
    const JsonFile *file;
    Problem *problem; /* Has STATUS_OK until the first refusal. */

    json_t *object;
    uint32_t seen;    /* A bit for each row of the table that the object has had. */
    const char *key;  /* Of the current member, as the file spells it. */
    const char *name; /* The same as the table spells it. */
    json_t *value;
} Reader;

/* A reader that stands before the first member of `object`, which lies in the same file. */
Reader reader_enter(const Reader *outer, json_t *object);

/* Moves to the next member, which must be in the table unless that is NULL. */
bool reader_next(Reader *reader, const Member *members);
bool reader_is_at(const Reader *reader, const char *name);
void reader_refuse(const Reader *reader, const char *format, ...) PRINTF_LIKE(2);

/* The current value as a JSON array. */
json_t *read_list(const Reader *reader, bool may_be_empty);
Texts read_texts(const Reader *reader, bool may_be_empty);

/* A string, a number or a truth value as text; NULL for anything else, which read_text refuses.
 * JSON does not tell 8.0 from 8, so both give "8". */
const char *value_as_text(Pool *pool, const json_t *value);
const char *read_text(const Reader *reader, const json_t *value);
int64_t read_whole(const Reader *reader, const json_t *value, int least);

/* Paths in a file are relative to it. These make them relative to the working directory. */
const char *reader_resolve(const Reader *reader, const char *name);
const char *read_path(const Reader *reader, const json_t *value);
