/* Picks points by their coordinates: "program", "machine", "condition", "ces" and the varied keys.
 * A selector is a JSON object from coordinates to a value, or to a list of values of which any
 * will do. Points are JSON objects here, so that planned ones serve as well as measured ones. */
#pragma once

#include "plots/data/results.h"

/* A new object of all the point's coordinates, which as a selector picks that point. */
json_t *coordinates_of(json_t *point);

/* NULL when the point has no such coordinate. */
json_t *coordinate_of(const json_t *point, const char *key);
void coordinate_append(Buffer *out, const json_t *value);

/* In words, such as "fib", "8 CEs" or "argument=100". A comma parts it from any text in `out`. */
void coordinate_append_named(Buffer *out, const char *key, const json_t *value);

/* NaN unless the value is a number, or text that spells one. */
double coordinate_number(const json_t *value);

/* 8, 8.0 and "8" are the same. */
bool coordinates_agree(const json_t *left, const json_t *right);

/* NULL picks every point. */
bool selector_picks(json_t *selector, const json_t *point);

/* A new selector: `base` with `changes`. Either may be NULL. */
json_t *selector_changed(json_t *base, json_t *changes);

/* The first point that `base` with `changes` picks, or NULL. */
const Point *selector_find(const Results *results, json_t *base, json_t *changes);
