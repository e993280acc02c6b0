/* JSON files as people write them: in any Unicode encoding, with comments and trailing commas.
 * A repeated key is refused. Failures have STATUS_USAGE and start with "FILE:LINE:". */
#pragma once

#include <jansson.h>

#include "support/buffer.h"
#include "support/status.h"

/* The format of the message for a key whose value is null. */
#define JSON_NULL_MESSAGE "'%s' is null; give it a value, or leave the key out"

typedef struct {
    const json_t *object;
    const char *key;
    int line;
} JsonKeyLine;

typedef struct {
    json_t *root; /* Always an object. Take a reference to keep it past json_file_free. */
    JsonKeyLine *keys;
    size_t key_count;
} JsonFile;

/* After a failure there is nothing to free. */
bool json_file_read(const char *path, JsonFile *file, Problem *problem);

/* The same for UTF-8 text in memory. `origin` is for messages. */
bool json_file_parse(const char *text, size_t length, const char *origin, JsonFile *file,
                     Problem *problem);

/* The line of a key of any object under the root, or 0 when there is no such key. */
int json_file_line(const JsonFile *file, const json_t *object, const char *key);
void json_file_free(JsonFile *file);

/* JSON has no comments of its own, so people write them as keys. */
bool json_key_is_comment(const char *key);

/* Appends the value, indented, and a newline. Reals get the fewest digits that lose nothing. */
void json_file_format(const json_t *value, Buffer *text);

/* A JSON string for any text, such as a file's name. If it is not UTF-8, every byte outside ASCII
 * becomes '?'. */
json_t *json_file_string(const char *text);
