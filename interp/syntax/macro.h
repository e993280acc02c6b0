/* What a keyword means: a special form, the rules of a `syntax-rules`, or the procedure of a
 * `define-macro`. A macro is a heap object, because one defined at top level outlives its form. */
#pragma once

#include "interp/syntax/specials.h"

typedef struct {
    Header header;
    const Special *special; /* Or NULL. */
    size_t scope;           /* Where it was defined. */
    Value environment;
    Value transformer; /* A procedure, or a list of the rules of rules.h. */
} Macro;

static inline bool is_macro(Value meaning) {
    return has_type(meaning, TYPE_MACRO);
}

Value make_special_macro(Context *cx, const Special *special);

/* Rewrites a use of the macro once. A special must be one that has `rewrite`. */
Value apply_macro(Expander *ex, const Macro *macro, Form form);
