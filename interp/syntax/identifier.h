/* Identifiers, and how macros are kept hygienic by renaming.
 *
 * An identifier is a symbol or an alias. Each expansion of a `syntax-rules` macro replaces the
 * identifiers that its template inserts with fresh aliases, written here with a prime:
 *
 *     template    (let ((t a)) (if t t b))        for (my-or a b)
 *     use         (let ((t 1) (if list)) (my-or #f t))
 *     expansion   (let ((t 1) (if list)) (let' ((t' #f)) (if' t' t' t)))
 *
 * Two rules, which scope.c applies, then keep the macro's names and the user's apart:
 * - A binding of an alias binds only that same alias. So t' does not capture the user's t.
 * - An alias that nothing binds means what its original meant where the macro was defined.
 *   So if' is still the special form, though the user has rebound `if`.
 *
 * An original may itself be an alias, when one macro defines another. `quote` strips aliases. */
#pragma once

#include "interp/object/context.h"

typedef struct {
    Header header;
    size_t scope;      /* Of the macro's definition, as in scope.h; 0 at top level. */
    Value environment; /* Of the macro's definition. */
    Value original;    /* An identifier. */
    Value symbol;      /* What is left when all renaming is undone. */
} Alias;

static inline bool is_alias(Value value) {
    return has_type(value, TYPE_ALIAS);
}

static inline const Alias *as_alias(Value value) {
    return as_object(value);
}

static inline bool is_identifier(Value value) {
    return is_symbol(value) || is_alias(value);
}

static inline Value identifier_symbol(Value identifier) {
    return is_alias(identifier) ? as_alias(identifier)->symbol : identifier;
}

static inline const char *identifier_name(Value identifier) {
    return as_symbol(identifier_symbol(identifier))->name;
}

Value make_alias(Context *cx, Value original, Value environment, size_t scope);

/* A fresh identifier for a built-in name, whatever the program has bound. */
Value built_in_identifier(Context *cx, const char *name);

/* The name that a top-level definition of the identifier binds. If a macro of the same environment
 * inserted it, that is the plain name, as programs expect. An alias from another environment, such
 * as a library's, stays an alias, so the definition is private to that expansion. */
Value global_key(Value identifier, Value environment);

/* The datum as `quote` gives it. Substructures without aliases are shared, not copied. */
Value strip_aliases(Context *cx, Value datum);
