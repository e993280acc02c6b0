/* A WordMap from values to indices, in scratch memory. It compares keys as `eq?` does, so it is
 * valid only until the next collection moves objects. */
#pragma once

#include "interp/object/scratch.h"
#include "support/word_map.h"

/* Each index is stored plus one, so the WordMap's 0 for an absent key comes out as this. */
#define NOT_IN_MAP SIZE_MAX

typedef WordMap IndexMap;

static inline void index_map_free(void *map) {
    word_map_free(map);
}

static inline IndexMap *index_map_create(Context *cx) {
    return scratch_guarded(cx, sizeof(IndexMap), index_map_free);
}

static inline size_t index_map_get(const IndexMap *map, Value key) {
    return word_map_get(map, key) - 1;
}

static inline void index_map_set(IndexMap *map, Value key, size_t index) {
    word_map_set(map, key, index + 1);
}
