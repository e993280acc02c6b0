/* Every node counts towards the expander's limit on effort. */
#include "interp/syntax/nodes.h"

#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/environment.h"

Node *make_node(Expander *ex, NodeKind kind, Position position, size_t child_count) {
    count_output(ex, position);
    Node *node = scratch_allocate(ex->cx, sizeof *node + child_count * sizeof(Node *));
    node->kind = kind;
    node->position = position;
    node->children = (Node **)(node + 1);
    node->child_count = child_count;
    node->name = FALSE_VALUE;
    return node;
}

static Node *with_variables(Expander *ex, Node *node, size_t count) {
    node->variables = (Variable **)scratch_allocate(ex->cx, count * sizeof(Variable *));
    node->variable_count = count;
    return node;
}

Node *binding_node(Expander *ex, NodeKind kind, Position position, size_t variable_count) {
    return with_variables(ex, make_node(ex, kind, position, variable_count + 1), variable_count);
}

Node *lambda_node(Expander *ex, Position position, size_t variable_count) {
    return with_variables(ex, make_node(ex, NODE_LAMBDA, position, 1), variable_count);
}

Variable *make_variable(Expander *ex, Value symbol) {
    Variable *variable = scratch_allocate(ex->cx, sizeof *variable);
    variable->name = symbol;
    return variable;
}

Node *constant_node(Expander *ex, Position position, Value constant) {
    Node *node = make_node(ex, NODE_CONSTANT, position, 0);
    node->constant = constant;
    return node;
}

Node *local_node(Expander *ex, Position position, Variable *variable) {
    Node *node = make_node(ex, NODE_LOCAL, position, 0);
    node->variable = variable;
    return node;
}

Node *thunk_node(Expander *ex, Node *body) {
    Node *lambda = lambda_node(ex, body->position, 0);
    lambda->children[0] = body;
    return lambda;
}

Node *built_in_call(Expander *ex, Position position, const char *name, Node *first, Node *second) {
    const Value system = ex->cx->world->roots[ROOT_SYSTEM_ENVIRONMENT];
    Node *call = make_node(ex, NODE_CALL, position, second != NULL ? 3 : 2);
    call->children[0] = make_node(ex, NODE_GLOBAL, position, 0);
    call->children[0]->cell = as_cell(environment_meaning(ex->cx, system, intern(ex->cx, name)));
    call->children[1] = first;
    if (second != NULL) {
        call->children[2] = second;
    }
    return call;
}
