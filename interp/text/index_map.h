/* A table from values to indices, in scratch memory. It compares as `eq?` does, so it is good only
 * while nothing moves. It cannot be listed, since its order depends on host addresses. */
#pragma once

#include "interp/object/context.h"

#define NOT_IN_MAP SIZE_MAX

typedef struct IndexMap IndexMap;

IndexMap *index_map_create(Context *cx);
size_t index_map_get(const IndexMap *map, Value key);
void index_map_set(IndexMap *map, Value key, size_t index);
