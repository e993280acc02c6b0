/* Bounds checks and item access for the three types, which differ only in an item's size. */
#include "interp/primitives/sequence.h"

#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "sim/atomics.h"
#include "support/hints.h"

static size_t item_bytes(Type type) {
    if (type == TYPE_VECTOR) {
        return sizeof(Value);
    }
    return type == TYPE_STRING ? sizeof(uint32_t) : 1;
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

/* The next two are called with a constant `type`, so that each type gets a loop of its own. */
static inline void fill_as(Type type, Sequence sequence, Value item) {
    sequence.type = type;
    for (size_t i = 0; i < sequence.length; i++) {
        store_item(sequence, i, item);
    }
}

INLINE void copy_as(Type to_type, Sequence to, size_t at, Type from_type, Sequence from) {
    to.type = to_type;
    from.type = from_type;
    if ((uintptr_t)to.items > (uintptr_t)from.items) {
        for (size_t i = from.length; i-- > 0;) {
            store_item(to, at + i, load_item(from, i));
        }
    } else {
        for (size_t i = 0; i < from.length; i++) {
            store_item(to, at + i, load_item(from, i));
        }
    }
}

void store_all_items(Sequence sequence, Value item) {
    if (sequence.type == TYPE_VECTOR) {
        fill_as(TYPE_VECTOR, sequence, item);
    } else if (sequence.type == TYPE_STRING) {
        fill_as(TYPE_STRING, sequence, item);
    } else {
        fill_as(TYPE_BYTEVECTOR, sequence, item);
    }
}

void move_items(Sequence to, size_t at, Sequence from) {
    if (to.type != from.type) {
        copy_as(to.type, to, at, from.type, from);
    } else if (to.type == TYPE_VECTOR) {
        copy_as(TYPE_VECTOR, to, at, TYPE_VECTOR, from);
    } else if (to.type == TYPE_STRING) {
        copy_as(TYPE_STRING, to, at, TYPE_STRING, from);
    } else {
        copy_as(TYPE_BYTEVECTOR, to, at, TYPE_BYTEVECTOR, from);
    }
}
