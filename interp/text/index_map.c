#include "interp/text/index_map.h"

#include <stdlib.h>

#include "interp/object/scratch.h"
#include "support/memory.h"

enum {
    FIRST_CAPACITY = 32
};

typedef struct {
    Value key;
    size_t index_plus_one; /* 0 marks a free slot. */
} Slot;

struct IndexMap {
    Slot *slots;
    size_t capacity; /* A power of two, or 0 until the first key. */
    size_t count;
};

static void free_slots(void *map) {
    free(((IndexMap *)map)->slots);
}

IndexMap *index_map_create(Context *cx) {
    return scratch_guarded(cx, sizeof(IndexMap), free_slots);
}

static Slot *find_slot(Slot *slots, size_t capacity, Value key) {
    size_t at = (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (capacity - 1);
    while (slots[at].index_plus_one != 0 && slots[at].key != key) {
        at = (at + 1) & (capacity - 1);
    }
    return &slots[at];
}

static void grow(IndexMap *map) {
    const size_t capacity = map->capacity > 0 ? 2 * map->capacity : FIRST_CAPACITY;
    Slot *slots = must_allocate(capacity, sizeof *slots);
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].index_plus_one != 0) {
            *find_slot(slots, capacity, map->slots[i].key) = map->slots[i];
        }
    }
    free(map->slots);
    map->slots = slots;
    map->capacity = capacity;
}

size_t index_map_get(const IndexMap *map, Value key) {
    if (map->count == 0) {
        return NOT_IN_MAP;
    }
    const Slot *slot = find_slot(map->slots, map->capacity, key);
    return slot->index_plus_one != 0 ? slot->index_plus_one - 1 : NOT_IN_MAP;
}

void index_map_set(IndexMap *map, Value key, size_t index) {
    if (3 * map->count >= 2 * map->capacity) {
        grow(map);
    }
    Slot *slot = find_slot(map->slots, map->capacity, key);
    if (slot->index_plus_one == 0) {
        map->count++;
    }
    *slot = (Slot){key, index + 1};
}
