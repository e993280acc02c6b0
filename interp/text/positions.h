/* Where the pairs of a datum were written. It is keyed by address, so it is scratch memory. */
#pragma once

#include "interp/object/context.h"

typedef struct Positions Positions;

Positions *positions_create(Context *cx);
void positions_add(Positions *positions, Value pair, Position list, Position first);

/* Where the list that starts with this pair opens, and where this pair's car is written. The
 * `file` is NULL for a pair that was not read. */
Position position_of_list(const Positions *positions, Value pair);
Position position_of_car(const Positions *positions, Value pair);
