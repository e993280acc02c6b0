/* What the code generator must know beforehand: which named lets are loops, which variables live
 * in boxes, and what each closure captures. */
#pragma once

#include "interp/object/context.h"
#include "interp/syntax/ast.h"
#include "interp/vm/code.h"

/* A lambda that becomes a closure. Closures are flat: each holds a copy of its free variables. */
typedef struct Function {
    struct Function *outer;
    const Variable *self; /* Always names this closure, so it need not be captured; or NULL. */
    Variable **captured;
    size_t captured_count;
} Function;

typedef struct VariableUse {
    const Function *owner; /* The function whose frame holds it. */
    size_t references;
    size_t calls;     /* The references that are operators. */
    bool initialised; /* At the point that the analysis has reached. */
    bool boxed;       /* It may change, so it is in the heap: frames and captures are copied. */
    const Node *loop; /* The lambda, when every use is a tail call that can be a jump. */
    struct TailCall *tail_calls; /* The calls of it that are in tail position. */
    struct VariableUse *tail_of; /* For a loop: a procedure in whose tail position it is. */
    struct Label *loop_head;     /* The code generator sets these two. */
    Register reg;
} VariableUse;

/* Whether the lambda does more with its first argument than call it. */
bool passes_argument_on(const Node *lambda);

/* Fills in `function` of each lambda that is not a loop, and `use` of each variable. */
void analyse(Context *cx, Node *lambda);

/* The lambda of a NODE_LETREC that is a loop, or NULL. */
const Node *loop_lambda(const Node *node);

/* Consecutive `letrec*` bindings of lambdas to unassigned variables form a group, whose closures
 * are made together. Returns the end of the group from `start` on, which is `start` if there is
 * none. */
size_t procedure_group_end(const Node *letrec, size_t start);

bool mentions(const Node *node, const Variable *variable);

/* Whether the node is a reference to a built-in procedure that the program has not redefined. */
static inline bool is_built_in(const Node *node) {
    return node->kind == NODE_GLOBAL && node->cell->built_in && !node->cell->assigned;
}

bool names_built_in(const Node *node, const char *name);

/* The primitive that the node calls, or NULL if it is no such call. */
const Primitive *primitive_of(const Node *node);
static inline Node *last_child(const Node *node) {
    return node->children[node->child_count - 1];
}
