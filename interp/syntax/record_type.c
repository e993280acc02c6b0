/* define-record-type, rewritten into definitions that call the record primitives. */
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/specials.h"

#define LIST(cx, ...)                                                                              \
    make_list(cx, (const Value[]){__VA_ARGS__},                                                    \
              sizeof((const Value[]){__VA_ARGS__}) / sizeof(Value))

typedef struct {
    Expander *ex;
    const Use *use;
    Value define; /* These are fresh identifiers. */
    Value quote;
    Value type;
    Value record;
    Value value;
    Buffer *fields; /* Their names. */
    IndexMap *field_indices;
    Buffer *forms; /* The result. */
} RecordType;

static Value quoted(const RecordType *type, Value datum) {
    return LIST(type->ex->cx, type->quote, datum);
}

static void add_definition(const RecordType *type, Value target, Value value) {
    push_value(type->forms, LIST(type->ex->cx, type->define, target, value));
}

/* A field is (name [accessor [modifier]]), or just its name. */
static Forms parse_field(const RecordType *type, const Form *field) {
    if (is_identifier(field->datum)) {
        return (Forms){field, 1};
    }
    const char *what = "a field (name accessor [modifier])";
    const Forms names = expect_list(type->ex, type->use, what, *field, 1, 3);
    for (size_t i = 0; i < names.count; i++) {
        expect_name(type->ex, type->use, names.at[i]);
    }
    return names;
}

static void declare_field(const RecordType *type, Form name) {
    if (index_map_get(type->field_indices, name.datum) != NOT_IN_MAP) {
        syntax_error(type->ex, name, "define-record-type: two fields have the same name:");
    }
    index_map_set(type->field_indices, name.datum, value_count(type->fields));
    push_value(type->fields, name.datum);
}

/* A bare name takes all the fields. */
static void add_constructor(const RecordType *type, Form form) {
    Context *cx = type->ex->cx;
    const size_t count = value_count(type->fields);
    Value header = form.datum;
    Value *values = values_in(type->fields);
    if (is_identifier(form.datum)) {
        header = cons(cx, form.datum, make_list(cx, values, count));
    } else {
        const char *what = "a constructor (name field ...)";
        const Forms names = expect_list(type->ex, type->use, what, form, 1, ANY_NUMBER);
        expect_name(type->ex, type->use, names.at[0]);
        values = as_vector(make_slots(cx, TYPE_VECTOR, count, FALSE_VALUE))->items;
        for (size_t i = 1; i < names.count; i++) {
            const size_t index = index_map_get(type->field_indices, names.at[i].datum);
            if (index == NOT_IN_MAP) {
                expected(type->ex, type->use, "the name of a field", names.at[i]);
            }
            values[index] = names.at[i].datum;
        }
    }
    const Value operands = cons(cx, type->type, make_list(cx, values, count));
    add_definition(type, header, cons(cx, built_in_identifier(cx, "%record"), operands));
}

static void add_predicate(const RecordType *type, Form form) {
    Context *cx = type->ex->cx;
    const Value header = LIST(cx, expect_name(type->ex, type->use, form), type->record);
    const Value test = built_in_identifier(cx, "%record?");
    add_definition(type, header, LIST(cx, test, type->record, type->type));
}

static void add_accessors(const RecordType *type, Forms names, Value index) {
    Context *cx = type->ex->cx;
    if (names.count > 1) {
        const Value header = LIST(cx, names.at[1].datum, type->record);
        const Value get = built_in_identifier(cx, "%record-ref");
        const Value who = quoted(type, names.at[1].datum);
        add_definition(type, header, LIST(cx, get, type->record, type->type, index, who));
    }
    if (names.count > 2) {
        const Value header = LIST(cx, names.at[2].datum, type->record, type->value);
        const Value set = built_in_identifier(cx, "%record-set!");
        const Value who = quoted(type, names.at[2].datum);
        add_definition(type, header,
                       LIST(cx, set, type->record, type->type, index, type->value, who));
    }
}

/* The procedures reach the type by a hidden name, so its public one may be the constructor's. */
static void add_type(const RecordType *type, Value name) {
    Context *cx = type->ex->cx;
    const Value make = built_in_identifier(cx, "%record");
    const Value label = quoted(type, name);
    const Value fields = quoted(type, values_as_list(cx, type->fields));
    add_definition(type, type->type, LIST(cx, make, FALSE_VALUE, label, fields));
    add_definition(type, name, type->type);
}

static Value rewrite_record_type(Expander *ex, const Use *use) {
    Context *cx = ex->cx;
    RecordType type = {.ex = ex, .use = use};
    const Value name = expect_name(ex, use, use->operands.at[0]);
    type.define = built_in_identifier(cx, "define");
    type.quote = built_in_identifier(cx, "quote");
    type.type = built_in_identifier(cx, identifier_name(name));
    type.record = built_in_identifier(cx, "record");
    type.value = built_in_identifier(cx, "value");
    type.fields = scratch_buffer(cx);
    type.field_indices = index_map_create(cx);
    type.forms = scratch_buffer(cx);

    const Forms fields = forms_from(use->operands, 3);
    for (size_t i = 0; i < fields.count; i++) {
        declare_field(&type, parse_field(&type, &fields.at[i]).at[0]);
    }
    push_value(type.forms, built_in_identifier(cx, "begin"));
    add_type(&type, name);
    if (use->operands.at[1].datum != FALSE_VALUE) {
        add_constructor(&type, use->operands.at[1]);
    }
    if (use->operands.at[2].datum != FALSE_VALUE) {
        add_predicate(&type, use->operands.at[2]);
    }
    for (size_t i = 0; i < fields.count; i++) {
        add_accessors(&type, parse_field(&type, &fields.at[i]), make_index(i));
    }
    return values_as_list(cx, type.forms);
}

const Special record_specials[] = {
    {"define-record-type",
     "(define-record-type name (constructor field ...) predicate (field accessor [modifier]) ...)",
     3, ANY_NUMBER, .rewrite = rewrite_record_type},
    {0},
};
