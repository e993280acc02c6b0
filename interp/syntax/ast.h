/* A program after macro expansion: the few forms that the code generator knows. Nodes are scratch
 * memory. Every node has the position of the nearest enclosing text that the user wrote. */
#pragma once

#include "interp/object/objects.h"

typedef struct Node Node;

/* A local variable. Each is bound by exactly one node. */
typedef struct {
    Value name;           /* A symbol, for messages. */
    uint32_t assignments; /* What may change it: each NODE_SET_LOCAL, and a re-entered `letrec`. */
    bool unpriced;        /* It only holds an operand; see compile/operand_order.h. */
    struct VariableUse *use; /* The code generator's; NULL until then. */
} Variable;

typedef enum {
    NODE_CONSTANT,   /* constant */
    NODE_LOCAL,      /* variable */
    NODE_GLOBAL,     /* cell */
    NODE_SET_LOCAL,  /* variable, children: value */
    NODE_SET_GLOBAL, /* cell, children: value. It is an error if the cell is unbound. */
    NODE_DEFINE,     /* cell, children: value */
    NODE_IF,         /* children: test, consequent, alternative */
    NODE_OR,         /* children: one or more, as in `or` */
    NODE_SEQUENCE,   /* children: one or more */
    NODE_CALL,       /* children: operator, operands */
    NODE_LAMBDA,     /* variables: parameters; has_rest, name; children: body */
    NODE_LET,        /* variables; children: a value for each, then the body */
    NODE_LETREC,     /* The same, as `letrec*`. Reading a variable too early is an error. */
} NodeKind;

struct Node {
    NodeKind kind;
    Position position;
    Value constant;
    Variable *variable;
    Cell *cell;
    Node **children;
    size_t child_count;
    Variable **variables;
    size_t variable_count;
    bool has_rest;             /* The last parameter takes the remaining arguments. */
    Value name;                /* A symbol, or #f. */
    struct Function *function; /* The code generator's; NULL until then. */
};
