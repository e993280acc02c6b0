/* A top-level environment gives identifiers their meanings: a Cell or a macro. A meaning may be
 * bound under any number of names in any number of environments. Environments are heap objects,
 * used only inside ordered operations, and whole after every call. */
#pragma once

#include "interp/object/context.h"

/* The meaning of a symbol that the environment does not bind, or #f. */
typedef Value (*Supply)(Context *cx, Value environment, Value symbol);

Value make_environment(Context *cx, Supply supply);

void environment_bind(Context *cx, Value environment, Value identifier, Value meaning);

/* What has been bound so far, or #f. */
Value environment_own(Value environment, Value identifier);

/* That, or else what the environment's supply has, which is then bound; or #f. */
Value environment_find(Context *cx, Value environment, Value symbol);

/* That, or else a new unbound variable. */
Value environment_meaning(Context *cx, Value environment, Value symbol);

/* The cell that a definition sets. It replaces a macro, and keeps a built-in value until then. */
Cell *environment_define(Context *cx, Value environment, Value identifier);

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
