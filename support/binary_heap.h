/* The ordering steps of a binary heap, for any type of entry. The caller owns the array, so it may
 * lie in the arena or in host memory. The entry that precedes all others is at index 0.
 *
 * DEFINE_BINARY_HEAP(name, Heap, Entry, precedes, put) needs a struct `Heap` with the members
 * `entries` and `count`, and two functions:
 *
 *   bool precedes(Entry a, Entry b);
 *   void put(Heap *heap, size_t index, Entry entry);   stores an entry, and may note its index
 *
 * It defines the two functions below, which fill the gap at `index` with `entry` and restore the
 * order. To add an entry, raise `count` and call the first on the new last index. To remove one,
 * lower `count` and call the second with the entry that was last.
 *
 *   void name_sift_up(Heap *heap, size_t index, Entry entry);   if it can only belong higher
 *   void name_sift(Heap *heap, size_t index, Entry entry);      in any case
 *
 * It is a macro so that the comparison is inlined: the simulator sifts at every change of turn. */
#pragma once

#include <stddef.h>

#define DEFINE_BINARY_HEAP(name, Heap, Entry, precedes, put)                                       \
    static inline void name##_sift_up(Heap *heap, size_t index, Entry entry) {                     \
        while (index > 0 && precedes(entry, heap->entries[(index - 1) / 2])) {                     \
            put(heap, index, heap->entries[(index - 1) / 2]);                                      \
            index = (index - 1) / 2;                                                               \
        }                                                                                          \
        put(heap, index, entry);                                                                   \
    }                                                                                              \
                                                                                                   \
    static inline void name##_sift(Heap *heap, size_t index, Entry entry) {                        \
        for (size_t child = 2 * index + 1; child < heap->count; child = 2 * index + 1) {           \
            if (child + 1 < heap->count) {                                                         \
                child += precedes(heap->entries[child + 1], heap->entries[child]);                 \
            }                                                                                      \
            if (!precedes(heap->entries[child], entry)) {                                          \
                break;                                                                             \
            }                                                                                      \
            put(heap, index, heap->entries[child]);                                                \
            index = child;                                                                         \
        }                                                                                          \
        name##_sift_up(heap, index, entry);                                                        \
    }
