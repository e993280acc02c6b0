/* Records. A record type is itself a record, whose type is #f:
 *
 *   record:  | type | field 0 | field 1 | ...
 *   type:    | #f   | name    | list of field names |
 *
 * Only the library and the expansion of define-record-type call these primitives. */
#include "interp/object/access.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"

enum {
    TYPE_NAME_ITEM = 1,
    CONTENTS_ITEM = 3,
};

static Value make_record(Context *cx, Arguments args) {
    return make_slots_from(cx, TYPE_RECORD, args.at, args.count);
}

static bool is_instance(Value value, Value type) {
    return has_type(value, TYPE_RECORD) && as_vector(value)->items[0] == type;
}

PREDICATE(test_record, is_instance(value, args.at[1]))

/* A program can assign anything to the variable that holds a type. */
static const char *type_name(Value type) {
    if (is_instance(type, FALSE_VALUE) && vector_length(type) > TYPE_NAME_ITEM &&
        is_symbol(as_vector(type)->items[TYPE_NAME_ITEM])) {
        return as_symbol(as_vector(type)->items[TYPE_NAME_ITEM])->name;
    }
    return "unknown";
}

/* The arguments are the record, its type, the field's index and, last, the accessor's name. */
static Value *find_field(Context *cx, Arguments args, Access access) {
    const Value record = args.at[0];
    const size_t item = index_value(args.at[2]) + 1;
    if (!is_instance(record, args.at[1]) || item >= vector_length(record)) {
        cx->primitive = as_symbol(args.at[args.count - 1])->name;
        raise_about(cx, record, "expected a record of type %s, got", type_name(args.at[1]));
    }
    Value *field = &as_vector(record)->items[item];
    access_field(cx, field, access);
    return field;
}

static Value get_field(Context *cx, Arguments args) {
    return load_acquire(find_field(cx, args, ACCESS_READ));
}

static Value set_field(Context *cx, Arguments args) {
    store_release(find_field(cx, args, ACCESS_WRITE), args.at[3]);
    return UNSPECIFIED;
}

/* An opaque object is a record with no fields, so it prints as just its name. It has a type to
 * itself, which carries its contents as an extra item. */
static Value make_opaque(Context *cx, Arguments args) {
    const Value items[] = {FALSE_VALUE, args.at[0], NIL, args.at[1]};
    const Value type = make_slots_from(cx, TYPE_RECORD, items, CONTENTS_ITEM + 1);
    return make_slots_from(cx, TYPE_RECORD, &type, 1);
}

/* Returns #f for anything but an opaque object of the given name. */
static Value opaque_contents(Context *cx, Arguments args) {
    (void)cx;
    const Value type = has_type(args.at[0], TYPE_RECORD) ? as_vector(args.at[0])->items[0] : NIL;
    if (!is_instance(type, FALSE_VALUE) || vector_length(type) <= CONTENTS_ITEM ||
        as_vector(type)->items[TYPE_NAME_ITEM] != args.at[1]) {
        return FALSE_VALUE;
    }
    return as_vector(type)->items[CONTENTS_ITEM];
}

const Primitive records_primitives[] = {
    PRIMITIVE("%record", "a|_*", make_record),
    PRIMITIVE("%record?", "aa", test_record),
    PRIMITIVE("%record-ref", "aaiy", get_field),
    PRIMITIVE("%record-set!", "aai_y", set_field),
    PRIMITIVE("%opaque", "y_", make_opaque),
    PRIMITIVE("%opaque-contents", "ay", opaque_contents),
    END_OF_PRIMITIVES,
};
