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
Sequence whole_sequence(Value object);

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

/* These neither check nor charge. */
Value load_item(Sequence sequence, size_t index);
void store_item(Sequence sequence, size_t index, Value item);
