/* Lists and sets of C strings, which a pool owns. */
#pragma once

#include "support/pool.h"

typedef LIST(const char *) Texts;

/* A zeroed set is empty. */
typedef struct {
    Texts texts;     /* In the order in which they were added. */
    json_t *indices; /* jansson's hash table, from each text to its index. */
} TextSet;

/* The text's index in the set. A text that is new is copied in. */
size_t text_set_index(Pool *pool, TextSet *set, const char *text);

/* The same, but returns whether the text was new. */
bool text_set_add(Pool *pool, TextSet *set, const char *text);

const char *texts_join(Pool *pool, Texts texts, const char *separator);

/* A new JSON array. Texts that are not UTF-8 are mended as by json_file_string. */
json_t *texts_to_json(Texts texts);
