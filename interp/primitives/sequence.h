/* Vectors, strings and bytevectors seen as one thing: a row of items whose length never changes. */
#pragma once

#include "interp/object/primitive.h"

/* All of an object's items, or a run of them. */
typedef struct {
    Type type;
    void *items;
    size_t length;
} Sequence;

/* `object` is a vector, a string or a bytevector. */
static inline Sequence whole_sequence(Value object) {
    if (has_type(object, TYPE_VECTOR)) {
        return (Sequence){TYPE_VECTOR, as_vector(object)->items, vector_length(object)};
    }
    if (has_type(object, TYPE_STRING)) {
        return (Sequence){TYPE_STRING, as_string(object)->chars, as_string(object)->length};
    }
    return (Sequence){TYPE_BYTEVECTOR, as_bytevector(object)->bytes, as_bytevector(object)->length};
}

/* The part of `object` between the optional start and end, which are the arguments from
 * `start_position` on. Raises if they are out of range. */
Sequence sequence_part(Context *cx, Value object, Arguments args, size_t start_position);

/* The one item at `index`. Raises if there is none. */
Sequence sequence_item(Context *cx, Value object, Value index);

/* Its items are zeros. */
Value make_sequence(Context *cx, Type type, size_t length);

/* Charges for reading or writing every item. Call it before doing so. */
void access_sequence(Context *cx, Sequence sequence, Access access);

/* Call it after storing a range of items. Other CEs may run between the charge and the stores, so
 * one in a spin loop may have read an old item again and gone back to sleep. */
void end_bulk_write(Context *cx);

/* ---- These neither check nor charge ---- */

static inline Value load_item(Sequence sequence, size_t index) {
    if (sequence.type == TYPE_VECTOR) {
        return load_acquire((const Value *)sequence.items + index);
    }
    if (sequence.type == TYPE_STRING) {
        return make_char(((const uint32_t *)sequence.items)[index]);
    }
    return make_fixnum(((const uint8_t *)sequence.items)[index]);
}

static inline void store_item(Sequence sequence, size_t index, Value item) {
    if (sequence.type == TYPE_VECTOR) {
        store_release((Value *)sequence.items + index, item);
    } else if (sequence.type == TYPE_STRING) {
        ((uint32_t *)sequence.items)[index] = char_value(item);
    } else {
        ((uint8_t *)sequence.items)[index] = (uint8_t)fixnum_value(item);
    }
}

void store_all_items(Sequence sequence, Value item);

/* Copies `from` into `to`, from index `at` on. The two may overlap. Items move one by one, so that
 * a racing reader never sees half of one. */
void move_items(Sequence to, size_t at, Sequence from);
