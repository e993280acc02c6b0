/* A Buffer used as a stack or a growing array of values. The collector does not see them. */
#pragma once

#include "interp/object/allocate.h"

static inline void push_value(Buffer *values, Value value) {
    buffer_append(values, &value, sizeof value);
}

static inline Value *values_in(const Buffer *values) {
    return (Value *)(void *)values->bytes;
}

static inline size_t value_count(const Buffer *values) {
    return values->length / sizeof(Value);
}

static inline Value values_as_list(Context *cx, const Buffer *values) {
    return make_list(cx, values_in(values), value_count(values));
}

static inline Value values_as_vector(Context *cx, const Buffer *values) {
    const Value vector = make_slots(cx, TYPE_VECTOR, value_count(values), NIL);
    for (size_t i = 0; i < value_count(values); i++) {
        as_vector(vector)->items[i] = values_in(values)[i];
    }
    return vector;
}
static inline Value pop_value(Buffer *values) {
    values->length -= sizeof(Value);
    return values_in(values)[value_count(values)];
}
