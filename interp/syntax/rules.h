/* syntax-rules. When a macro is defined, each pattern and template is checked and parsed into a
 * tree of Shapes (rules_parse.c). A use of the macro then only walks those trees (rules_apply.c).
 * Shapes and rules are heap objects that only their macro refers to. */
#pragma once

#include "interp/syntax/macro.h"

typedef enum {
    SHAPE_ANYTHING,   /* The pattern _ */
    SHAPE_CONSTANT,   /* datum */
    SHAPE_IDENTIFIER, /* datum: a literal to match, or a name to insert, with its index */
    SHAPE_VARIABLE,   /* index */
    SHAPE_LIST,       /* items, tail */
    SHAPE_VECTOR,     /* items */
} ShapeKind;

typedef struct {
    Header header;
    ShapeKind kind;
    size_t index;
    size_t ellipses; /* How many follow it. */

    /* The numbers, from `first` to `end` - 1, of the pattern variables that it contains. In a
     * template they number the uses of variables, in Rule.uses. */
    size_t first;
    size_t end;

    /* For a use of a variable in a template. Of the ellipses around it, from the outermost in, the
     * first `skip` leave it the same and the next `depth` step through its matches. */
    size_t depth;
    size_t skip;

    Value datum;
    Value items; /* A vector of shapes. */
    Value tail;
} Shape;

typedef struct {
    Header header;
    size_t variable_count;
    size_t name_count; /* That the template inserts. */
    size_t depth;      /* The most ellipses around any part of the template. */
    Value pattern;     /* Without the keyword. */
    Value template;
    Value uses; /* A vector of the template's SHAPE_VARIABLEs, from left to right. */
} Rule;

static inline Shape *as_shape(Value shape) {
    return as_object(shape);
}

static inline Shape *shape_at(Value shapes, size_t index) {
    return as_shape(as_vector(shapes)->items[index]);
}

/* The list of rules of a `syntax-rules` form. */
Value parse_rules(Expander *ex, const Use *use);

Value apply_rules(Expander *ex, const Macro *macro, Form form);
