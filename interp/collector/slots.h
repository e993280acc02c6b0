/* What the survey and the copier share for looking into objects. */
#pragma once

#include "interp/object/objects.h"

enum {
    NEARBY_WORDS = 64
};

/* How many words at the end of an object are values. */
static inline size_t value_slots(Header header) {
    return header_raw(header) == ALL_RAW ? 0 : header_words(header) - header_raw(header);
}

/* Tracing tends to run through memory in the order of allocation, or against it. */
static inline void prefetch_nearby(const Value *object) {
    __builtin_prefetch(object + NEARBY_WORDS);
    __builtin_prefetch(object - NEARBY_WORDS);
}
