/* An identifier is a symbol or an alias. Each expansion of a macro replaces the identifiers of its
 * template by fresh aliases. A binding of an alias captures only that alias, and an alias that
 * nothing binds means what its original meant where the macro was defined. That is hygiene. */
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

/* What a top-level definition of the identifier binds. A macro of the same environment defines the
 * plain name, as programs expect; what any other macro introduces stays its own. */
Value global_key(Value identifier, Value environment);

/* The datum as `quote` gives it. Parts without aliases are kept, not copied. */
Value strip_aliases(Context *cx, Value datum);
