/* A table from values to indices, in scratch memory. It compares as `eq?` does, so it is good only
 * while nothing moves. It cannot be listed, since its order depends on host addresses. */
#pragma once

#include "interp/object/context.h"

#define NOT_IN_MAP SIZE_MAX

typedef struct ValueMap ValueMap;

ValueMap *value_map_create(Context *cx);
size_t value_map_get(const ValueMap *map, Value key);
void value_map_set(ValueMap *map, Value key, size_t index);
