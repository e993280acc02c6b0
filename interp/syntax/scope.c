/* Resolving an identifier. It is looked up as it is. If it is an alias that nothing binds, its
 * original is looked up instead, in the scope or environment of the macro's definition; see
 * identifier.h. */
#include "interp/syntax/scope.h"

#include <string.h>

#include "interp/object/scratch.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/macro.h"
#include "interp/syntax/nodes.h"

static Binding *innermost(const Expander *ex, Value identifier) {
    const size_t address = index_map_get(ex->bindings, identifier);
    return address != NOT_IN_MAP ? (Binding *)(uintptr_t)address : NULL;
}

size_t open_scope(Expander *ex) {
    return ex->scope++;
}

void close_scopes(Expander *ex, size_t outer) {
    while (ex->newest_binding != NULL && ex->newest_binding->scope > outer) {
        const Binding *binding = ex->newest_binding;
        index_map_set(ex->bindings, binding->identifier, (uintptr_t)binding->shadowed);
        ex->newest_binding = binding->older;
    }
    ex->scope = outer;
}

static void bind(Expander *ex, Value identifier, Variable *variable, Value macro) {
    Binding *binding = scratch_allocate(ex->cx, sizeof *binding);
    *binding = (Binding){.identifier = identifier,
                         .scope = ex->scope,
                         .variable = variable,
                         .macro = macro,
                         .shadowed = innermost(ex, identifier),
                         .older = ex->newest_binding};
    index_map_set(ex->bindings, identifier, (uintptr_t)binding);
    ex->newest_binding = binding;
}

Variable *bind_variable(Expander *ex, Value identifier) {
    Variable *variable = make_variable(ex, identifier_symbol(identifier));
    bind(ex, identifier, variable, FALSE_VALUE);
    return variable;
}

void bind_macro(Expander *ex, Value identifier, Value macro) {
    bind(ex, identifier, NULL, macro);
}

const Binding *bound_here(const Expander *ex, Value identifier) {
    const Binding *binding = innermost(ex, identifier);
    return binding != NULL && binding->scope == ex->scope ? binding : NULL;
}

static const Binding *find_local(const Expander *ex, Value identifier, size_t scope) {
    while (scope > 0) {
        const Binding *binding = innermost(ex, identifier);
        while (binding != NULL && binding->scope > scope) {
            binding = binding->shadowed;
        }
        if (binding != NULL || !is_alias(identifier)) {
            return binding;
        }
        scope = as_alias(identifier)->scope;
        identifier = as_alias(identifier)->original;
    }
    return NULL;
}

static Meaning find_global(Expander *ex, Value identifier) {
    Value environment = ex->environment;
    while (is_alias(identifier)) {
        const Value meaning = environment_own(environment, identifier);
        if (meaning != FALSE_VALUE) {
            return (Meaning){.global = meaning};
        }
        environment = as_alias(identifier)->environment;
        identifier = as_alias(identifier)->original;
    }
    const Value meaning = environment_meaning(ex->cx, environment, identifier);
    return (Meaning){.global = meaning, .imported = is_imported(environment, identifier)};
}

Meaning resolve(Expander *ex, Value identifier) {
    const Binding *local = find_local(ex, identifier, ex->scope);
    return local != NULL ? (Meaning){local, local->macro, false} : find_global(ex, identifier);
}

/* Whether the cell is one environment's copy of a built-in procedure, or has no value yet. */
static bool stands_for_name(Value system, const Cell *cell) {
    const Value value = load_acquire(&cell->value);
    const Value original = environment_own(system, cell->name);
    return value == UNBOUND || (is_cell(original) && as_cell(original)->value == value);
}

/* What tells a top-level binding from all others: its macro or its cell. A name that is unbound or
 * built in has no one cell, so it is told by its symbol before any renaming. Nothing is loaded. */
static Value global_identity(const Expander *ex, Value identifier, Value environment) {
    const Value system = ex->cx->world->roots[ROOT_SYSTEM_ENVIRONMENT];
    Value meaning = environment_own(environment, identifier);
    while (meaning == FALSE_VALUE && is_alias(identifier)) {
        environment = as_alias(identifier)->environment;
        identifier = as_alias(identifier)->original;
        meaning = environment_own(environment, identifier);
    }
    if (is_cell(meaning) && stands_for_name(system, as_cell(meaning))) {
        meaning = as_cell(meaning)->name;
    }
    if (meaning != FALSE_VALUE && !is_symbol(meaning)) {
        return meaning;
    }
    const Value name = is_symbol(meaning) ? meaning : identifier;
    const Value built_in = environment_own(system, name);
    return is_macro(built_in) ? built_in : name;
}

bool same_binding(const Expander *ex, Value used, Value literal, size_t scope, Value environment) {
    const Binding *local = find_local(ex, used, ex->scope);
    if (local != find_local(ex, literal, scope)) {
        return false;
    }
    return local != NULL ||
           global_identity(ex, used, ex->environment) == global_identity(ex, literal, environment);
}

bool is_keyword(const Expander *ex, Value datum, const char *name) {
    if (!is_identifier(datum) || find_local(ex, datum, ex->scope) != NULL) {
        return false;
    }
    const Value identity = global_identity(ex, datum, ex->environment);
    if (is_symbol(identity)) {
        return strcmp(as_symbol(identity)->name, name) == 0;
    }
    const Special *special = is_macro(identity) ? ((Macro *)as_object(identity))->special : NULL;
    return special != NULL && strcmp(special->name, name) == 0;
}
