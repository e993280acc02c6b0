/* The SplitMix64 random number generator of Steele, Lea and Flood, and its hash function.
 * Results depend on these exact values, so they cannot come from the host's library. */
#pragma once

#include <stdint.h>

/* A one-to-one map in which every bit of the result depends on every bit of `bits`. */
static inline uint64_t splitmix_hash(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Any state will do as a seed. */
static inline uint64_t splitmix_next(uint64_t *state) {
    *state += UINT64_C(0x9e3779b97f4a7c15);
    return splitmix_hash(*state);
}
