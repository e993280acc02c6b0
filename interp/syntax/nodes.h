/* Constructors for the nodes of ast.h. Nodes are scratch memory, and their fields start as zero. */
#pragma once

#include "interp/syntax/expander.h"

/* The caller fills in the children. */
Node *make_node(Expander *ex, NodeKind kind, Position position, size_t child_count);

/* A NODE_LET or NODE_LETREC, with room for its variables, their values and its body. */
Node *binding_node(Expander *ex, NodeKind kind, Position position, size_t variable_count);

/* A nameless NODE_LAMBDA, with room for its parameters and its body. */
Node *lambda_node(Expander *ex, Position position, size_t variable_count);

static inline Node **body_of(Node *node) {
    return &node->children[node->child_count - 1];
}

/* A variable that no identifier is bound to yet. */
Variable *make_variable(Expander *ex, Value symbol);

Node *constant_node(Expander *ex, Position position, Value constant);
Node *local_node(Expander *ex, Position position, Variable *variable);
Node *thunk_node(Expander *ex, Node *body);

/* A call of the built-in procedure of that name. `second` may be NULL. */
Node *built_in_call(Expander *ex, Position position, const char *name, Node *first, Node *second);
