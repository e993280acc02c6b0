/* Bounds checks and item access for the three types, which differ only in an item's size. */
#include "interp/primitives/sequence.h"

#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "sim/atomics.h"

static size_t item_bytes(Type type) {
    if (type == TYPE_VECTOR) {
        return sizeof(Value);
    }
    return type == TYPE_STRING ? sizeof(uint32_t) : 1;
}

Sequence whole_sequence(Value object) {
    if (has_type(object, TYPE_VECTOR)) {
        return (Sequence){TYPE_VECTOR, as_vector(object)->items, vector_length(object)};
    }
    if (has_type(object, TYPE_STRING)) {
        return (Sequence){TYPE_STRING, as_string(object)->chars, as_string(object)->length};
    }
    return (Sequence){TYPE_BYTEVECTOR, as_bytevector(object)->bytes, as_bytevector(object)->length};
}

static Sequence slice(Sequence whole, size_t start, size_t end) {
    char *items = (char *)whole.items + start * item_bytes(whole.type);
    return (Sequence){whole.type, items, end - start};
}

/* A negative fixnum has an index_value beyond any length. */
static size_t check_bound(Context *cx, const char *what, Value bound, size_t min, size_t max) {
    if (!is_fixnum(bound) || index_value(bound) < min || index_value(bound) > max) {
        raise_about(cx, bound, "expected %s from %zu to %zu, got", what, min, max);
    }
    return index_value(bound);
}

Sequence sequence_part(Context *cx, Value object, Arguments args, size_t start_position) {
    const Sequence whole = whole_sequence(object);
    size_t start = 0;
    size_t end = whole.length;
    if (args.count > start_position) {
        start = check_bound(cx, "a start index", args.at[start_position], 0, whole.length);
    }
    if (args.count > start_position + 1) {
        end = check_bound(cx, "an end index", args.at[start_position + 1], start, whole.length);
    }
    return slice(whole, start, end);
}

Sequence sequence_item(Context *cx, Value object, Value index) {
    const Sequence whole = whole_sequence(object);
    if (whole.length == 0) {
        raise_about(cx, index, "the %s is empty, so it has no index", type_names[whole.type]);
    }
    const size_t start = check_bound(cx, "an index", index, 0, whole.length - 1);
    return slice(whole, start, start + 1);
}

Value make_sequence(Context *cx, Type type, size_t length) {
    if (type == TYPE_VECTOR) {
        return make_slots(cx, type, length, make_fixnum(0));
    }
    return type == TYPE_STRING ? make_string(cx, length) : make_bytevector(cx, length);
}

void access_sequence(Context *cx, Sequence sequence, Access access) {
    access_object(cx, sequence.items, sequence.length * item_bytes(sequence.type), access);
}

void end_bulk_write(Context *cx) {
    atomic_wake_all(cx->ce);
}

Value load_item(Sequence sequence, size_t index) {
    if (sequence.type == TYPE_VECTOR) {
        return load_acquire((const Value *)sequence.items + index);
    }
    if (sequence.type == TYPE_STRING) {
        return make_char(((const uint32_t *)sequence.items)[index]);
    }
    return make_fixnum(((const uint8_t *)sequence.items)[index]);
}

void store_item(Sequence sequence, size_t index, Value item) {
    if (sequence.type == TYPE_VECTOR) {
        store_release((Value *)sequence.items + index, item);
    } else if (sequence.type == TYPE_STRING) {
        ((uint32_t *)sequence.items)[index] = char_value(item);
    } else {
        ((uint8_t *)sequence.items)[index] = (uint8_t)fixnum_value(item);
    }
}
