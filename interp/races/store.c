/* There is no sweep: store_take passes over the marked items as it comes to them. */
#include "interp/races/store.h"

#include <string.h>

#include "support/memory.h"

void store_grow(Store *store, size_t item_bytes) {
    const size_t capacity = (size_t)store->capacity + store->capacity / 2 + 1024;
    store->items = must_resize(store->items, capacity, item_bytes);
    store->marked = must_resize(store->marked, capacity, sizeof(bool));
    memset(store->marked + store->capacity, 0, capacity - store->capacity);
    store->capacity = (uint32_t)capacity;
}

void store_clear_marks(Store *store) {
    if (store->capacity > 0) {
        memset(store->marked, 0, store->capacity);
    }
    store->last = 0;
    store->taken = 0;
    store->live = 0;
}
