/* Vectors, strings and bytevectors. One function serves all three, through sequence.h. A variant
 * here is the Type of the object to make. */
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/sequence.h"
#include "interp/primitives/tables.h"

/* A signature can ask for a character, but not for a byte. */
static void check_item(Context *cx, Type type, Value item) {
    if (type == TYPE_BYTEVECTOR && (!is_fixnum(item) || index_value(item) > UINT8_MAX)) {
        raise_wrong_type(cx, "a byte from 0 to 255", item);
    }
}

static void fill_items(Context *cx, Sequence sequence, Value item) {
    check_item(cx, sequence.type, item);
    spend_steps(cx, sequence.length);
    store_all_items(sequence, item);
}

static void copy_items(Context *cx, Sequence to, size_t at, Sequence from) {
    access_sequence(cx, from, ACCESS_READ);
    spend_steps(cx, from.length);
    move_items(to, at, from);
}

/* ---- Making them ---- */

static Value make_filled(Context *cx, Arguments args) {
    const Type type = args.variant;
    const Value default_item = type == TYPE_STRING ? make_char(' ') : make_fixnum(0);
    const Value result = make_sequence(cx, type, index_value(args.at[0]));
    fill_items(cx, whole_sequence(result), args.count > 1 ? args.at[1] : default_item);
    return result;
}

static Value make_from_items(Context *cx, Arguments args) {
    const Type type = args.variant;
    const Value result = make_sequence(cx, type, args.count);
    const Sequence sequence = whole_sequence(result);
    for (size_t i = 0; i < args.count; i++) {
        check_item(cx, type, args.at[i]);
        store_item(sequence, i, args.at[i]);
    }
    return result;
}

static Value concatenate(Context *cx, Arguments args) {
    const Type type = args.variant;
    size_t length = 0;
    for (size_t i = 0; i < args.count; i++) {
        length += whole_sequence(args.at[i]).length;
    }
    const Value result = make_sequence(cx, type, length);
    size_t at = 0;
    for (size_t i = 0; i < args.count; i++) {
        const Sequence part = whole_sequence(args.at[i]);
        copy_items(cx, whole_sequence(result), at, part);
        at += part.length;
    }
    return result;
}

static Value make_copy(Context *cx, Type type, size_t length, Sequence from) {
    const Value result = make_sequence(cx, type, length);
    copy_items(cx, whole_sequence(result), 0, from);
    return result;
}

static Value copy(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 1);
    return make_copy(cx, part.type, part.length, part);
}

static Value copy_to_vector(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 1);
    return make_copy(cx, TYPE_VECTOR, part.length, part);
}

static Value grow(Context *cx, Arguments args) {
    const Sequence old = whole_sequence(args.at[0]);
    if (index_value(args.at[1]) < old.length) {
        raise_about(cx, args.at[1], "expected a length of at least %zu, got", old.length);
    }
    return make_copy(cx, old.type, index_value(args.at[1]), old);
}

static Value copy_to_list(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 1);
    access_sequence(cx, part, ACCESS_READ);
    spend_steps(cx, part.length);
    Value list = NIL;
    for (size_t i = part.length; i > 0; i--) {
        list = cons(cx, load_item(part, i - 1), list);
    }
    return list;
}

/* ---- Using them ---- */

static Value length_of(Context *cx, Arguments args) {
    (void)cx;
    return make_index(whole_sequence(args.at[0]).length);
}

static Value get(Context *cx, Arguments args) {
    const Sequence item = sequence_item(cx, args.at[0], args.at[1]);
    access_sequence(cx, item, ACCESS_READ);
    return load_item(item, 0);
}

static Value set(Context *cx, Arguments args) {
    const Sequence item = sequence_item(cx, args.at[0], args.at[1]);
    check_item(cx, item.type, args.at[2]);
    access_sequence(cx, item, ACCESS_WRITE);
    store_item(item, 0, args.at[2]);
    return UNSPECIFIED;
}

static Value fill(Context *cx, Arguments args) {
    const Sequence part = sequence_part(cx, args.at[0], args, 2);
    access_sequence(cx, part, ACCESS_WRITE);
    fill_items(cx, part, args.at[1]);
    end_bulk_write(cx);
    return UNSPECIFIED;
}

static Value copy_into(Context *cx, Arguments args) {
    Sequence to = sequence_part(cx, args.at[0], (Arguments){.at = args.at, .count = 2}, 1);
    const Sequence from = sequence_part(cx, args.at[2], args, 3);
    if (from.length > to.length) {
        raise_about(cx, args.at[1], "there is room for %zu of the %zu items from index", to.length,
                    from.length);
    }
    to.length = from.length;
    access_sequence(cx, to, ACCESS_WRITE);
    copy_items(cx, to, 0, from);
    end_bulk_write(cx);
    return UNSPECIFIED;
}

const Primitive vectors_primitives[] = {
    VARIANT("vector?", "a", test_type, TYPE_VECTOR),
    VARIANT("make-vector", "i|_", make_filled, TYPE_VECTOR),
    VARIANT("vector", "|_*", make_from_items, TYPE_VECTOR),
    VARIANT("vector-append", "|v*", concatenate, TYPE_VECTOR),
    PRIMITIVE("vector-copy", "v|aa", copy),
    PRIMITIVE("subvector", "vaa", copy),
    PRIMITIVE("vector-grow", "vi", grow),
    PRIMITIVE("vector->list", "v|aa", copy_to_list),
    PRIMITIVE("%vector->string", "v|aa", copy_to_list),
    PRIMITIVE("vector-length", "v", length_of),
    PRIMITIVE("vector-ref", "va", get),
    PRIMITIVE("vector-set!", "va_", set),
    PRIMITIVE("vector-fill!", "v_|aa", fill),
    PRIMITIVE("vector-copy!", "vav|aa", copy_into),

    VARIANT("string?", "a", test_type, TYPE_STRING),
    VARIANT("make-string", "i|c", make_filled, TYPE_STRING),
    VARIANT("string", "|c*", make_from_items, TYPE_STRING),
    VARIANT("string-append", "|s*", concatenate, TYPE_STRING),
    PRIMITIVE("string-copy", "s|aa", copy),
    PRIMITIVE("substring", "sa|a", copy),
    PRIMITIVE("string->vector", "s|aa", copy_to_vector),
    PRIMITIVE("string->list", "s|aa", copy_to_list),
    PRIMITIVE("string-length", "s", length_of),
    PRIMITIVE("string-ref", "sa", get),
    PRIMITIVE("string-set!", "sac", set),
    PRIMITIVE("string-fill!", "sc|aa", fill),
    PRIMITIVE("string-copy!", "sas|aa", copy_into),

    VARIANT("bytevector?", "a", test_type, TYPE_BYTEVECTOR),
    VARIANT("make-bytevector", "i|a", make_filled, TYPE_BYTEVECTOR),
    VARIANT("bytevector", "|a*", make_from_items, TYPE_BYTEVECTOR),
    VARIANT("bytevector-append", "|b*", concatenate, TYPE_BYTEVECTOR),
    PRIMITIVE("bytevector-copy", "b|aa", copy),
    PRIMITIVE("bytevector-length", "b", length_of),
    PRIMITIVE("bytevector-u8-ref", "ba", get),
    PRIMITIVE("bytevector-u8-set!", "baa", set),
    PRIMITIVE("bytevector-fill!", "ba|aa", fill),
    PRIMITIVE("bytevector-copy!", "bab|aa", copy_into),
    END_OF_PRIMITIVES,
};
