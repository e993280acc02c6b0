/* A chained hash table under a host spin lock. It must be in the arena for every CE's OS process
 * to reach it, so it cannot be a WordMap or a library's table. */
#include "interp/object/symbols.h"

#include <string.h>

#include "sim/host/spin_lock.h"

enum {
    FIRST_BUCKETS = 1024
};

struct SymbolTable {
    SpinLock lock;
    Symbol **buckets;
    size_t bucket_count; /* A power of two. */
    size_t count;
};

static Symbol **make_buckets(Arena *arena, size_t count, Problem *problem) {
    Symbol **buckets = arena_allocate(arena, count * sizeof(Symbol *), problem);
    return buckets != NULL ? memset(buckets, 0, count * sizeof(Symbol *)) : NULL;
}

SymbolTable *symbol_table_create(Arena *arena, Problem *problem) {
    Symbol **buckets = make_buckets(arena, FIRST_BUCKETS, problem);
    SymbolTable *table = buckets != NULL ? arena_allocate(arena, sizeof *table, problem) : NULL;
    if (table != NULL) {
        *table = (SymbolTable){.buckets = buckets, .bucket_count = FIRST_BUCKETS};
    }
    return table;
}

/* FNV-1a. Programs see these values through `hash`, so they must not change. */
uint32_t hash_bytes(const void *bytes, size_t length) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 16777619U;
    }
    return hash;
}

static void insert(SymbolTable *table, Symbol *symbol) {
    Symbol **bucket = &table->buckets[symbol->hash & (table->bucket_count - 1)];
    symbol->next = *bucket;
    *bucket = symbol;
}

/* A table that cannot grow still works, with longer chains. */
static void try_to_grow(Arena *arena, SymbolTable *table) {
    Symbol **old = table->buckets;
    const size_t old_count = table->bucket_count;
    Problem ignored;
    Symbol **buckets = make_buckets(arena, 2 * old_count, &ignored);
    if (buckets == NULL) {
        return;
    }
    table->buckets = buckets;
    table->bucket_count = 2 * old_count;
    for (size_t i = 0; i < old_count; i++) {
        while (old[i] != NULL) {
            Symbol *symbol = old[i];
            old[i] = symbol->next;
            insert(table, symbol);
        }
    }
    arena_free(arena, old, old_count * sizeof(Symbol *));
}

static Symbol *make_symbol(Arena *arena, const char *name, size_t length, Problem *problem) {
    if (length > UINT32_MAX) {
        problem_set(problem, STATUS_LIMIT, "a symbol's name is longer than 4 GB");
        return NULL;
    }
    Symbol *symbol = arena_allocate(arena, sizeof *symbol + length + 1, problem);
    if (symbol != NULL) {
        symbol->header = HEADER(TYPE_SYMBOL, ALL_RAW, 0);
        symbol->next = NULL;
        symbol->hash = hash_bytes(name, length);
        symbol->length = (uint32_t)length;
        memcpy(symbol->name, name, length);
        symbol->name[length] = '\0';
    }
    return symbol;
}

static Symbol *find(const SymbolTable *table, const char *name, size_t length) {
    Symbol *symbol = table->buckets[hash_bytes(name, length) & (table->bucket_count - 1)];
    while (symbol != NULL &&
           (symbol->length != length || memcmp(symbol->name, name, length) != 0)) {
        symbol = symbol->next;
    }
    return symbol;
}

Value intern_bytes(Context *cx, const char *name, size_t length) {
    SymbolTable *table = cx->world->symbols;
    Problem problem;
    spin_lock(&table->lock);
    Symbol *symbol = find(table, name, length);
    if (symbol == NULL) {
        symbol = make_symbol(cx->world->arena, name, length, &problem);
        if (symbol != NULL) {
            insert(table, symbol);
            table->count++;
        }
    }
    if (table->count > table->bucket_count) {
        try_to_grow(cx->world->arena, table);
    }
    spin_unlock(&table->lock);
    if (symbol == NULL) {
        stop_run(cx, &problem);
    }
    return object_value(symbol);
}

Value intern(Context *cx, const char *name) {
    return intern_bytes(cx, name, strlen(name));
}

Value make_uninterned_symbol(Context *cx, const char *name, size_t length) {
    Problem problem;
    const Symbol *symbol = make_symbol(cx->world->arena, name, length, &problem);
    if (symbol == NULL) {
        stop_run(cx, &problem);
    }
    return object_value(symbol);
}
