/* The macro expander's entry points. They turn forms into the nodes of ast.h, with every macro use
 * expanded and every identifier resolved. identifier.h explains hygiene. */
#pragma once

#include "interp/syntax/specials.h"

typedef struct {
    Value name; /* An identifier. */
    Form value;
} Definition;

/* The special form that the form's head names, or NULL. */
const Special *special_of(Expander *ex, Form form);

/* Expands the form until its head is not a macro. Returns the special form it now is, or NULL. */
const Special *expand_head(Expander *ex, Form *form);

Node *expand(Expander *ex, Form form);

/* The same, but a lambda is named after the identifier. */
Node *expand_named(Expander *ex, Form form, Value name);

/* A node whose children are the expansions of the forms. */
Node *expand_each(Expander *ex, NodeKind kind, Forms forms, Position position);
/* Expressions in order. With none, the value is unspecified. */
Node *expand_sequence(Expander *ex, Forms forms, Position position);

/* Definitions and expressions, in a scope of their own. */
Node *expand_body(Expander *ex, const Use *use, Forms forms);

/* For any form of `define`, `define-macro` and `define-syntax`. */
Definition parse_definition(Expander *ex, const Use *use);
