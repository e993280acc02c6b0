/* Open addressing with linear probing. The capacity is a power of two, and doubles when the
 * table is two thirds full. */
#include "support/word_map.h"

#include <stdlib.h>

#include "support/memory.h"

enum {
    FIRST_CAPACITY = 32
};

typedef struct WordMapEntry {
    uint64_t key;
    uint64_t value; /* 0 in an entry that is free. */
} Entry;

static Entry *find(const WordMap *map, uint64_t key) {
    size_t slot = hash_combine(0, key) & (map->capacity - 1);
    while (map->entries[slot].value != 0 && map->entries[slot].key != key) {
        slot = (slot + 1) & (map->capacity - 1);
    }
    return &map->entries[slot];
}

static void grow(WordMap *map) {
    const WordMap old = *map;
    map->capacity = old.capacity > 0 ? 2 * old.capacity : FIRST_CAPACITY;
    map->entries = must_allocate(map->capacity, sizeof(Entry));
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].value != 0) {
            *find(map, old.entries[i].key) = old.entries[i];
        }
    }
    free(old.entries);
}

uint64_t word_map_get(const WordMap *map, uint64_t key) {
    return map->count > 0 ? find(map, key)->value : 0;
}

void word_map_set(WordMap *map, uint64_t key, uint64_t value) {
    if (3 * map->count >= 2 * map->capacity) {
        grow(map);
    }
    Entry *entry = find(map, key);
    map->count += entry->value == 0;
    *entry = (Entry){key, value};
}

void word_map_free(WordMap *map) {
    free(map->entries);
    *map = (WordMap){0};
}
