/* Coordinates say which point of an experiment is meant. A point has, in this order, "program",
 * "machine" and "condition" if the experiment has several, each varied key, and "ces":
 *
 *     program=fib  condition=lazy  memory.latency_cycles=40  ces=8
 *
 * A selector has the same form, but may leave keys out, and may give a key several choices. */
#pragma once

#include "support/pool.h"

typedef struct Coordinate {
    const char *key;
    const char *text;                /* NULL if the value was written as a number. */
    double number;                   /* NaN unless the value is a number, or spells one. */
    LIST(struct Coordinate) choices; /* Only in a selector, where any one of them will do. */
} Coordinate;

typedef LIST(Coordinate) Coordinates;
typedef Coordinates Selector;

Coordinate coordinate_from_text(const char *key, const char *text);

/* Points into the value. NULL, a list or an object has the text "". */
Coordinate coordinate_from_json(const char *key, const json_t *value);

/* NULL when there is no such key. `coordinates` may be NULL. */
const Coordinate *coordinate_of(const Coordinates *coordinates, const char *key);

/* Whether the key is "program", "machine" or "condition". */
bool coordinate_is_name(const char *key);

/* The value as text, or the choices with "or" between them; "" for NULL. */
const char *coordinate_text(Pool *pool, const Coordinate *coordinate);

/* In words, such as "fib", "8 CEs" or "argument=100". A comma separates it from text in `out`. */
void coordinate_append_named(Buffer *out, const Coordinate *coordinate);

/* 8, 8.0 and "8" agree. Nothing agrees with an `actual` that is NULL. */
bool coordinate_agrees(const Coordinate *wanted, const Coordinate *actual);

/* Whether a point agrees with `changes`, and with `base` in every other key. Either may be NULL. */
bool selector_picks(const Selector *base, const Selector *changes, const Coordinates *point);
