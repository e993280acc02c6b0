/* Local bindings. The open scopes form a stack, and a macro can be used only while the scope that
 * defines it is open. So a scope is just its depth, and each identifier has a stack of bindings:
 * looking one up takes no longer in a large or deeply nested program. */
#pragma once

#include "interp/syntax/expander.h"

typedef struct Binding {
    Value identifier;
    size_t scope;
    Variable *variable; /* NULL for a macro. */
    Value macro;
    struct Binding *shadowed; /* Of the same identifier. */
    struct Binding *older;    /* Of any. */
} Binding;

typedef struct {
    const Binding *local; /* NULL for a global. */
    Value global;         /* Its cell or macro. For a local, its macro or #f. */
    bool imported;
} Meaning;

/* Returns the scope to go back to. */
size_t open_scope(Expander *ex);
void close_scopes(Expander *ex, size_t outer);

Variable *bind_variable(Expander *ex, Value identifier);
void bind_macro(Expander *ex, Value identifier, Value macro);

/* The identifier's binding in the innermost scope itself, or NULL. */
const Binding *bound_here(const Expander *ex, Value identifier);

Meaning resolve(Expander *ex, Value identifier);

/* Whether `used`, here, refers to what `literal` does in the given scope and environment. Two names
 * that are both unbound, like `:on`, go by their spelling. */
bool same_binding(const Expander *ex, Value used, Value literal, size_t scope, Value environment);

/* Whether the datum refers to the built-in keyword of that name, such as `else`. */
bool is_keyword(const Expander *ex, Value datum, const char *name);
