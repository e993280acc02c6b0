/* Numbered items of one size, in host memory, that are freed by marking the rest. Item 0 stands for
 * none. Taking an item may move them all. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    void *items;
    bool *marked;
    uint32_t capacity;
    uint32_t last; /* Taken most recently. The search for an unmarked item goes on from here. */
    size_t taken;  /* Since the marks were cleared. */
    size_t live;
} Store;

void store_grow(Store *store, size_t item_bytes);

static inline uint32_t store_take(Store *store, size_t item_bytes) {
    do {
        if (++store->last >= store->capacity) {
            store_grow(store, item_bytes);
        }
    } while (store->marked[store->last]);
    store->taken++;
    return store->last;
}

/* Frees every item that is not marked before the next is taken. */
void store_clear_marks(Store *store);

/* Returns whether the item is one that had no mark yet. */
static inline bool store_mark(Store *store, uint32_t item) {
    if (item == 0 || store->marked[item]) {
        return false;
    }
    store->marked[item] = true;
    store->live++;
    return true;
}
