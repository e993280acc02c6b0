/* A top-level environment gives identifiers their meanings: a Cell or a macro. A meaning may be
 * bound under any number of names in any number of environments. Environments are heap objects,
 * used only inside ordered operations, and consistent between calls. */
#pragma once

#include "interp/object/context.h"

/* Makes the meaning of a built-in name when an environment first needs it. Returns #f if the name
 * has none. */
typedef Value (*Loader)(Context *cx, Value environment, Value symbol);

/* Whether an environment has all the names that its loader knows, or only those imported. */
typedef enum {
    SEES_ALL,
    SEES_IMPORTS,
} Visibility;

Value make_environment(Context *cx, Loader load, Visibility visibility);

void environment_bind(Context *cx, Value environment, Value identifier, Value meaning);

/* What has been bound so far, or #f. An imported built-in that is not yet loaded is a symbol. */
Value environment_own(Value environment, Value identifier);

/* Like environment_own, but loads and binds a built-in if need be. */
Value environment_find(Context *cx, Value environment, Value symbol);

/* Like environment_find, but makes a new unbound variable instead of returning #f. */
Value environment_meaning(Context *cx, Value environment, Value symbol);

/* The cell that a definition sets. It replaces a macro or an import of that name. Until the
 * definition runs, the cell holds the built-in or imported value that the name had. */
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
