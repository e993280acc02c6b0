/* An environment is a chained hash table in the simulated heap, since the collector must trace and
 * free it. An identifier is hashed by its symbol's name, so it may move. */
#include "interp/syntax/environment.h"

#include "interp/object/allocate.h"
#include "interp/syntax/identifier.h"

enum {
    FIRST_BUCKETS = 32
};

typedef struct {
    Header header;
    Loader load;
    Visibility visibility;
    size_t count;
    Value buckets; /* A vector, a power of two long, of lists of entries. */
} Environment;

/* Also a TYPE_ENVIRONMENT. */
typedef struct {
    Header header;
    bool imported; /* The meaning belongs to a library. */
    bool expected; /* The prescan saw a definition, which will set the cell `meaning`. */
    Value identifier;
    Value meaning; /* Or a symbol, to pass to the loader when the meaning is first needed. */
} Entry;

Value make_environment(Context *cx, Loader load, Visibility visibility) {
    Environment *table = NEW_OBJECT(cx, TYPE_ENVIRONMENT, Environment, buckets);
    table->load = load;
    table->visibility = visibility;
    table->buckets = make_slots(cx, TYPE_VECTOR, FIRST_BUCKETS, NIL);
    return object_value(table);
}

static Value *bucket_for(const Environment *table, Value identifier) {
    const size_t hash = as_symbol(identifier_symbol(identifier))->hash;
    return &as_vector(table->buckets)->items[hash & (vector_length(table->buckets) - 1)];
}

static Entry *find_entry(Value environment, Value identifier) {
    const Value bucket = *bucket_for(as_object(environment), identifier);
    for (Value rest = bucket; rest != NIL; rest = cdr(rest)) {
        Entry *entry = as_object(car(rest));
        if (entry->identifier == identifier) {
            return entry;
        }
    }
    return NULL;
}

static void insert(Context *cx, Environment *table, const Entry *entry) {
    Value *bucket = bucket_for(table, entry->identifier);
    *bucket = cons(cx, object_value(entry), *bucket);
}

static void grow(Context *cx, Environment *table) {
    const Value old = table->buckets;
    table->buckets = make_slots(cx, TYPE_VECTOR, 4 * vector_length(old), NIL);
    for (size_t i = 0; i < vector_length(old); i++) {
        for (Value rest = as_vector(old)->items[i]; rest != NIL; rest = cdr(rest)) {
            insert(cx, table, as_object(car(rest)));
        }
    }
}

static Entry *set_entry(Context *cx, Value environment, Value identifier, Value meaning) {
    Environment *table = as_object(environment);
    Entry *entry = find_entry(environment, identifier);
    if (entry == NULL) {
        entry = NEW_OBJECT(cx, TYPE_ENVIRONMENT, Entry, identifier);
        entry->identifier = identifier;
        insert(cx, table, entry);
        table->count++;
    }
    if (table->count > 2 * vector_length(table->buckets)) {
        grow(cx, table);
    }
    entry->meaning = meaning;
    entry->imported = false;
    entry->expected = false;
    return entry;
}

void environment_bind(Context *cx, Value environment, Value identifier, Value meaning) {
    set_entry(cx, environment, identifier, meaning);
}

Value environment_own(Value environment, Value identifier) {
    const Entry *entry = find_entry(environment, identifier);
    return entry != NULL ? entry->meaning : FALSE_VALUE;
}

Value environment_find(Context *cx, Value environment, Value symbol) {
    const Environment *table = as_object(environment);
    Value meaning = environment_own(environment, symbol);
    if (meaning == FALSE_VALUE && table->visibility == SEES_ALL) {
        meaning = symbol;
    }
    if (is_symbol(meaning)) {
        meaning = table->load(cx, environment, meaning);
        if (meaning != FALSE_VALUE) {
            set_entry(cx, environment, symbol, meaning);
        }
    }
    return meaning;
}

static Value bind_new_cell(Context *cx, Value environment, Value identifier) {
    const Value cell = object_value(make_cell(cx, identifier_symbol(identifier)));
    set_entry(cx, environment, identifier, cell);
    return cell;
}

Value environment_meaning(Context *cx, Value environment, Value symbol) {
    const Value meaning = environment_find(cx, environment, symbol);
    return meaning != FALSE_VALUE ? meaning : bind_new_cell(cx, environment, symbol);
}

Cell *environment_define(Context *cx, Value environment, Value identifier) {
    const Value old = is_alias(identifier) ? environment_own(environment, identifier)
                                           : environment_find(cx, environment, identifier);
    const bool own = is_cell(old) && !is_imported(environment, identifier);
    Cell *cell = as_cell(own ? old : bind_new_cell(cx, environment, identifier));
    if (is_cell(old) && !own) {
        cell->value = load_acquire(&as_cell(old)->value);
    }
    cell->built_in = false;
    find_entry(environment, identifier)->expected = false;
    return cell;
}

void environment_expect(Context *cx, Value environment, Value symbol) {
    /* A macro that is in use here stays until the definition is reached. */
    if (!has_type(environment_own(environment, symbol), TYPE_MACRO)) {
        environment_define(cx, environment, symbol);
        find_entry(environment, symbol)->expected = true;
    }
}

void environment_import(Context *cx, Value environment, Value symbol, Value meaning) {
    const Environment *table = as_object(environment);
    if (meaning == symbol && table->visibility == SEES_ALL) {
        return;
    }
    const Entry *entry = find_entry(environment, symbol);
    if (entry == NULL || !entry->expected) {
        set_entry(cx, environment, symbol, meaning)->imported = !is_symbol(meaning);
        return;
    }
    const Value until_then = is_symbol(meaning) ? table->load(cx, environment, meaning) : meaning;
    if (is_cell(until_then)) {
        as_cell(entry->meaning)->value = load_acquire(&as_cell(until_then)->value);
    }
}

bool is_imported(Value environment, Value identifier) {
    const Entry *entry = find_entry(environment, identifier);
    return entry != NULL && entry->imported;
}
