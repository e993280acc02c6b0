/* Times the accesses of a program to its data.
 *
 * Only the program's own space of the heap, and the global variables that have been assigned, go
 * through the caches. Literals and the other global variables count as a part of the program's
 * code: an access to one always hits. So what the source merely mentions changes no time. */
#pragma once

#include "interp/object/heap.h"

/* Global variables lie beyond any heap, and away from the cache sets of its first objects. */
#define FIRST_CELL_ADDRESS ((UINT64_C(1) << 44) - CHUNK_WORDS)

/* Where an assigned global variable lies for the caches. */
static inline uint64_t cell_address(const Cell *cell) {
    return FIRST_CELL_ADDRESS + cell->place - 1;
}

/* The global variable that the address of a Step names, or NULL. It takes linear time. */
const Cell *cell_at(const World *world, uint64_t address);

/* Charges for a primitive's access to `bytes` of a mutable heap object. Call it before the
 * access, because at a quantum of 0 it also waits for this CE's turn. */
void access_object(Context *cx, const void *place, size_t bytes, Access access);
void access_field(Context *cx, const Value *field, Access access);

/* Tells the watcher of data about such an access, and charges nothing. */
static inline void report_heap_access(Context *cx, DataKind kind, const void *place, size_t bytes,
                                      Access access) {
    if (is_watched(cx) && heap_contains(cx->world->heap, place)) {
        report_access(
            cx, &(DataAccess){.kind = kind, .access = access, .start = place, .bytes = bytes});
    }
}

/* These only charge: for an address from heap_address, and for a global variable. */
void access_words(Context *cx, uint64_t address, size_t words, Access access);
void access_cell(Context *cx, Cell *cell, Access access);
