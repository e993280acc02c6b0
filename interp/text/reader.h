/* From text to data. It never recurses, so nesting is limited by memory alone. */
#pragma once

#include "interp/object/context.h"

/* Where the pairs of a datum were written. It is keyed by address, so it is scratch memory. */
typedef struct Positions Positions;

Positions *positions_create(Context *cx);

/* Where the list that starts with this pair opens, and where this pair's car is written. The
 * `file` is NULL for a pair that was not read. */
Position position_of_list(const Positions *positions, Value pair);
Position position_of_car(const Positions *positions, Value pair);

typedef struct {
    const char *text; /* UTF-8. Other bytes are skipped in comments and refused elsewhere. */
    size_t length;
    size_t offset;
    Position position; /* Of `offset`. Lines and columns count from 1. */
    bool fold_case;
    bool more_may_follow; /* The text is only what has arrived so far. */
} Reader;

/* Returns the next datum and moves past it, or EOF_VALUE when only blanks and comments are left.
 * With `more_may_follow`, it returns UNBOUND and stays where it was when it runs out of text.
 * `positions` may be NULL. A fault raises ERROR_READ at its position, with the reader past it. */
Value read_datum(Context *cx, Reader *reader, Positions *positions);
