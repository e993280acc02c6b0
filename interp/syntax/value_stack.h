/* A buffer as a stack or an array of values. */
#pragma once

#include "interp/object/value.h"
#include "support/buffer.h"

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
