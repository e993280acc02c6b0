/* The symbol table, which all CEs share. Symbols are never freed. Nothing that a program can see
 * depends on which CE made a symbol or when, so interning needs no ordered operation. */
#pragma once

#include "interp/object/context.h"

typedef struct SymbolTable SymbolTable;

SymbolTable *symbol_table_create(Arena *arena, Problem *problem);

Value intern_bytes(Context *cx, const char *name, size_t length);
Value intern(Context *cx, const char *name);

/* A symbol that is not `eq?` to any other. */
Value make_uninterned_symbol(Context *cx, const char *name, size_t length);

uint32_t hash_bytes(const void *bytes, size_t length);
