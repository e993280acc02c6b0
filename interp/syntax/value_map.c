#include "interp/syntax/value_map.h"

#include <stdlib.h>

#include "interp/object/scratch.h"
#include "support/memory.h"

enum {
    FIRST_CAPACITY = 16
};

/* Keys are stored with their bits inverted, so that a zeroed entry is free: no value is all ones.
 */
typedef struct {
    uint64_t inverted_key;
    uint64_t word;
} Entry;

struct ValueMap {
    Entry *entries;
    size_t capacity; /* A power of two. */
    size_t count;
};

static void finish_map(void *map) {
    free(((ValueMap *)map)->entries);
}

ValueMap *value_map_create(Context *cx) {
    ValueMap *map = scratch_guarded(cx, sizeof *map, finish_map);
    map->entries = must_allocate(FIRST_CAPACITY, sizeof(Entry));
    map->capacity = FIRST_CAPACITY;
    return map;
}

static Entry *entry_for(const ValueMap *map, Value key) {
    size_t index = (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> 32);
    for (;; index++) {
        Entry *entry = &map->entries[index & (map->capacity - 1)];
        if (entry->inverted_key == 0 || entry->inverted_key == ~key) {
            return entry;
        }
    }
}

static void grow(ValueMap *map) {
    const ValueMap old = *map;
    map->capacity *= 2;
    map->entries = must_allocate(map->capacity, sizeof(Entry));
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].inverted_key != 0) {
            *entry_for(map, ~old.entries[i].inverted_key) = old.entries[i];
        }
    }
    free(old.entries);
}

uint64_t value_map_get(const ValueMap *map, Value key) {
    return entry_for(map, key)->word;
}

void value_map_put(ValueMap *map, Value key, uint64_t word) {
    Entry *entry = entry_for(map, key);
    map->count += entry->inverted_key == 0;
    *entry = (Entry){~key, word};
    if (2 * map->count > map->capacity) {
        grow(map);
    }
}
