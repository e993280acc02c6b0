/* A top-level environment gives identifiers their meanings: a Cell or a macro. A meaning may be
 * bound under any number of names in any number of environments. Environments are heap objects,
 * used only inside ordered operations, and whole after every call. */
#pragma once

#include "interp/object/context.h"

/* The meaning of a symbol that the environment does not bind, or #f. */
typedef Value (*Supply)(Context *cx, Value environment, Value symbol);

/* Which names of its supply an environment has. */
typedef enum {
    SEES_ALL,
    SEES_IMPORTS,
} Reach;

Value make_environment(Context *cx, Supply supply, Reach reach);

void environment_bind(Context *cx, Value environment, Value identifier, Value meaning);

/* What has been bound so far, or #f. An import that is still to be supplied is a symbol. */
Value environment_own(Value environment, Value identifier);

/* That, or else what the environment's supply has, which is then bound; or #f. */
Value environment_find(Context *cx, Value environment, Value symbol);

/* That, or else a new unbound variable. */
Value environment_meaning(Context *cx, Value environment, Value symbol);

/* The cell that a definition sets. It replaces a macro or an import, and keeps a built-in or
 * imported value until then. */
Cell *environment_define(Context *cx, Value environment, Value identifier);

/* Says that a definition will come, so that code before it already refers to its cell. */
void environment_expect(Context *cx, Value environment, Value symbol);

/* Binds a library's meaning, or, given a symbol, the built-in of that name. An environment that
 * sees all built-ins gains nothing from importing one under its own name. */
void environment_import(Context *cx, Value environment, Value symbol, Value meaning);

bool is_imported(Value environment, Value identifier);

static inline bool is_cell(Value meaning) {
    return has_type(meaning, TYPE_CELL);
}

static inline Cell *as_cell(Value meaning) {
    return as_object(meaning);
}

static inline void mark_assigned(Cell *cell) {
    cell->built_in = false;
    cell->assigned = true;
}
