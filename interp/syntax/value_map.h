/* Scratch collections of values. They go by address, so they last only as long as a primitive. */
#pragma once

#include "interp/object/context.h"

/* From values, compared as by `eq?`, to words. It cannot be listed, so no address leaks. Growing
 * it takes no new scratch block, so it survives the release of younger ones. */
typedef struct ValueMap ValueMap;

ValueMap *value_map_create(Context *cx);

/* 0 for a key that has no entry. */
uint64_t value_map_get(const ValueMap *map, Value key);
void value_map_put(ValueMap *map, Value key, uint64_t word);

/* A buffer as a stack or an array of values. */

static inline void push_value(Buffer *values, Value value) {
    buffer_append(values, &value, sizeof value);
}

static inline Value *values_in(const Buffer *values) {
    return (Value *)(void *)values->bytes;
}

static inline size_t value_count(const Buffer *values) {
    return values->length / sizeof(Value);
}

static inline Value pop_value(Buffer *values) {
    values->length -= sizeof(Value);
    return values_in(values)[value_count(values)];
}
