/* Results to and from the JSON of results.json, whose members docs/experiments.md lists.
 * What is read points into the JSON, which must last as long as the pool. */
#pragma once

#include "plots/data/results.h"

/* Results that have no points yet. */
Results results_from_header(Pool *pool, json_t *header);

/* A new object with the members that say which point this is, and none that were measured. */
json_t *point_names_to_json(const Point *point);

/* The inverse. Failures here and below have STATUS_USAGE. */
bool point_names_from_json(Pool *pool, json_t *object, Point *point, Problem *problem);

/* Adds a point as results.json has it. The problem does not say where the object came from. */
bool results_add_json(Pool *pool, Results *results, json_t *object, Problem *problem);

bool results_read(Pool *pool, const char *path, Results *results, Problem *problem);
void results_append_json(Buffer *out, const Results *results);

/* The string under a key, or NULL. */
const char *json_text_at(const json_t *object, const char *key);

/* The value that one of a header's "conditions" gives a machine key, or NULL. The key ends at its
 * first '=', if it has one. */
const char *condition_setting(const json_t *condition, const char *key);

/* Whether any of the header's conditions gives the key a value. */
bool conditions_set(const json_t *header, const char *key);
