/* A hash table from 64-bit keys to 64-bit values, in host memory. A zeroed WordMap is empty. It
 * cannot be iterated over, because keys may be host addresses and no result may depend on them.
 *
 * uthash would need an allocation and a 56-byte handle for each entry, against 16 bytes in one
 * array here. The printer and the schedule search put millions of entries in a map. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct WordMapEntry *entries;
    size_t count;
    size_t capacity;
} WordMap;

/* 0 for a key that is absent. */
uint64_t word_map_get(const WordMap *map, uint64_t key);

/* `value` must not be 0. */
void word_map_set(WordMap *map, uint64_t key, uint64_t value);
void word_map_free(WordMap *map);

/* Folds a word into a hash, so that every bit of both affects every bit of the result. The
 * schedule search identifies states and makes random choices with it, so changing it changes the
 * results of `paisim explore`. */
static inline uint64_t hash_combine(uint64_t hash, uint64_t word) {
    uint64_t mixed = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9U + word + 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ mixed >> 32) * 0x94d049bb133111ebU;
    return mixed ^ mixed >> 31;
}
