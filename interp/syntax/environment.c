#include "interp/syntax/environment.h"

#include "interp/object/allocate.h"
#include "interp/syntax/identifier.h"

enum {
    FIRST_BUCKETS = 32
};

typedef struct {
    Header header;
    Supply supply;
    size_t count;
    Value buckets; /* A vector, a power of two long, of lists of (identifier . meaning). */
} Environment;

Value make_environment(Context *cx, Supply supply) {
    Environment *table = NEW_OBJECT(cx, TYPE_ENVIRONMENT, Environment, buckets);
    table->supply = supply;
    table->buckets = make_slots(cx, TYPE_VECTOR, FIRST_BUCKETS, NIL);
    return object_value(table);
}

static Value *bucket_for(const Environment *table, Value identifier) {
    const size_t hash = as_symbol(identifier_symbol(identifier))->hash;
    return &as_vector(table->buckets)->items[hash & (vector_length(table->buckets) - 1)];
}

static Value find_entry(const Environment *table, Value identifier) {
    for (Value rest = *bucket_for(table, identifier); rest != NIL; rest = cdr(rest)) {
        if (car(car(rest)) == identifier) {
            return car(rest);
        }
    }
    return FALSE_VALUE;
}

static void insert(Context *cx, Environment *table, Value entry) {
    Value *bucket = bucket_for(table, car(entry));
    *bucket = cons(cx, entry, *bucket);
}

static void grow(Context *cx, Environment *table) {
    const Value old = table->buckets;
    table->buckets = make_slots(cx, TYPE_VECTOR, 4 * vector_length(old), NIL);
    for (size_t i = 0; i < vector_length(old); i++) {
        for (Value rest = as_vector(old)->items[i]; rest != NIL; rest = cdr(rest)) {
            insert(cx, table, car(rest));
        }
    }
}

void environment_bind(Context *cx, Value environment, Value identifier, Value meaning) {
    Environment *table = as_object(environment);
    const Value entry = find_entry(table, identifier);
    if (entry != FALSE_VALUE) {
        as_pair(entry)->cdr = meaning;
        return;
    }
    insert(cx, table, cons(cx, identifier, meaning));
    table->count++;
    if (table->count > 2 * vector_length(table->buckets)) {
        grow(cx, table);
    }
}

Value environment_own(Value environment, Value identifier) {
    const Value entry = find_entry(as_object(environment), identifier);
    return entry != FALSE_VALUE ? cdr(entry) : FALSE_VALUE;
}

Value environment_find(Context *cx, Value environment, Value symbol) {
    Value meaning = environment_own(environment, symbol);
    if (meaning == FALSE_VALUE) {
        meaning = ((const Environment *)as_object(environment))->supply(cx, environment, symbol);
        if (meaning != FALSE_VALUE) {
            environment_bind(cx, environment, symbol, meaning);
        }
    }
    return meaning;
}

static Value bind_new_cell(Context *cx, Value environment, Value identifier) {
    const Value cell = object_value(make_cell(cx, identifier_symbol(identifier)));
    environment_bind(cx, environment, identifier, cell);
    return cell;
}

Value environment_meaning(Context *cx, Value environment, Value symbol) {
    const Value meaning = environment_find(cx, environment, symbol);
    return meaning != FALSE_VALUE ? meaning : bind_new_cell(cx, environment, symbol);
}

Cell *environment_define(Context *cx, Value environment, Value identifier) {
    const Value old = is_alias(identifier) ? environment_own(environment, identifier)
                                           : environment_find(cx, environment, identifier);
    Cell *cell = as_cell(is_cell(old) ? old : bind_new_cell(cx, environment, identifier));
    cell->built_in = false;
    return cell;
}
