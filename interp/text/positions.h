/* The source positions of the pairs that the reader makes, for the compiler's messages. The
 * table is keyed by address, so it is in scratch memory and never outlives a collection. */
#pragma once

#include "interp/object/context.h"

typedef struct Positions Positions;

Positions *positions_create(Context *cx);
void positions_add(Positions *positions, Value pair, Position list, Position first);

/* Where the list that starts with this pair opens, and where this pair's car is written. The
 * `file` is NULL for a pair that was not read. */
Position position_of_list(const Positions *positions, Value pair);
Position position_of_car(const Positions *positions, Value pair);
