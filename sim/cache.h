/* The tags of a set-associative cache. No data is stored, since only timing is simulated. Each
 * set is kept in order of use, the most recent first. A line's number is the address of its
 * first word, shifted right by `line_shift`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A line's number, shifted left by LINE_FLAG_BITS, with the flags below. Zero is an empty way. */
typedef uint64_t CacheTag;

enum {
    LINE_VALID = 1,
    LINE_EXCLUSIVE = 2, /* No other CE's cache has it. */
    LINE_DIRTY = 4,
    LINE_FLAG_BITS = 3,
};

typedef struct {
    CacheTag *tags;
    uint64_t set_mask;
    uint32_t line_shift;
    uint32_t ways;
} Cache;

static inline size_t cache_tag_count(const Cache *cache) {
    return (cache->set_mask + 1) * cache->ways;
}

static inline CacheTag *cache_set(const Cache *cache, uint64_t line) {
    return cache->tags + (line & cache->set_mask) * cache->ways;
}

static inline uint64_t tag_line(CacheTag tag) {
    return tag >> LINE_FLAG_BITS;
}

/* Whether the tag is that line's, and has all of `flags`, which must not be none. */
static inline bool tag_matches(CacheTag tag, uint64_t line, CacheTag flags) {
    return (tag & (~(CacheTag)0 << LINE_FLAG_BITS | flags)) == (line << LINE_FLAG_BITS | flags);
}

/* NULL if the line is absent. Finding it does not count as a use. */
static inline CacheTag *cache_find(const Cache *cache, uint64_t line) {
    CacheTag *set = cache_set(cache, line);
    for (uint32_t way = 0; way < cache->ways; way++) {
        if (tag_matches(set[way], line, LINE_VALID)) {
            return &set[way];
        }
    }
    return NULL;
}

/* If the line is present, makes it the most recently used and returns its tag. Else NULL. */
static inline CacheTag *cache_use(const Cache *cache, uint64_t line) {
    CacheTag *set = cache_set(cache, line);
    const CacheTag *end = set + cache->ways;
    CacheTag *place = set;
    while (!tag_matches(*place, line, LINE_VALID)) {
        if (++place == end) {
            return NULL;
        }
    }
    for (; place > set; place--) {
        const CacheTag newer = place[-1];
        place[-1] = *place;
        *place = newer;
    }
    return set;
}

/* Brings in an absent line. Returns the evicted tag, or zero. */
static inline CacheTag cache_fill(const Cache *cache, uint64_t line, CacheTag flags) {
    CacheTag *set = cache_set(cache, line);
    CacheTag tag = line << LINE_FLAG_BITS | flags;
    for (uint32_t way = 0; way < cache->ways && tag != 0; way++) {
        const CacheTag older = set[way];
        set[way] = tag;
        tag = older;
    }
    return tag;
}
