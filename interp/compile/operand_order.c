/* Only operands whose order can be told are moved, so the code generator still sees the constants
 * and lambdas that it treats specially. */
#include "interp/compile/operand_order.h"

#include "interp/compile/analysis.h"
#include "interp/object/symbols.h"
#include "interp/syntax/nodes.h"

/* Whether it has no effect, and the same value whenever it is evaluated. */
static bool is_inert(const Node *node) {
    return node->kind == NODE_CONSTANT || node->kind == NODE_LAMBDA || is_built_in(node) ||
           (node->kind == NODE_LOCAL && node->variable->assignments == 0);
}

/* Whether the code generator fetches this operator after the operands anyway. */
static bool is_fetched_last(const Node *callee) {
    return is_inert(callee) || (callee->kind == NODE_GLOBAL && !callee->cell->assigned);
}

/* Wraps `form`, which is the call or has it as its body, in a let of the call's operands. */
static void bind_operands(Expander *ex, Node *form, Node *call) {
    size_t count = 0;
    for (size_t i = 1; i < call->child_count; i++) {
        count += !is_inert(call->children[i]);
    }
    if (count + !is_fetched_last(call->children[0]) < 2) {
        return;
    }
    Node *let = binding_node(ex, NODE_LET, form->position, count);
    for (size_t i = 1; i < call->child_count; i++) {
        Node *operand = call->children[i];
        if (!is_inert(operand)) {
            Variable *variable = make_variable(ex, intern(ex->cx, "_"));
            variable->unpriced = true;
            count--;
            let->variables[count] = variable;
            let->children[count] = operand;
            call->children[i] = local_node(ex, operand->position, variable);
        }
    }
    Node *body = make_node(ex, form->kind, form->position, 0);
    *body = *form;
    *body_of(let) = body;
    *form = *let;
}

static void reverse_bindings(Node *let) {
    for (size_t i = 0; i < let->variable_count / 2; i++) {
        const size_t mirror = let->variable_count - 1 - i;
        Variable *variable = let->variables[i];
        Node *value = let->children[i];
        let->variables[i] = let->variables[mirror];
        let->children[i] = let->children[mirror];
        let->variables[mirror] = variable;
        let->children[mirror] = value;
    }
}

/* Whether the node has the shape of a named let. It can become a loop only while its body is a
 * call, so that call's operands are bound outside it. */
static bool is_named_let(const Node *node) {
    if (node->kind != NODE_LETREC || node->variable_count != 1 ||
        node->children[0]->kind != NODE_LAMBDA || last_child(node)->kind != NODE_CALL) {
        return false;
    }
    const Node *call = last_child(node);
    for (size_t i = 1; i < call->child_count; i++) {
        if (mentions(call->children[i], node->variables[0])) {
            return false;
        }
    }
    return true;
}

static void reverse_children(Expander *ex, Node *node) {
    for (size_t i = 0; i < node->child_count; i++) {
        reverse_operands(ex, node->children[i]);
    }
}

void reverse_operands(Expander *ex, Node *node) {
    if (is_named_let(node)) {
        reverse_operands(ex, node->children[0]);
        reverse_children(ex, last_child(node));
        bind_operands(ex, node, last_child(node));
        return;
    }
    reverse_children(ex, node);
    /* In either order, pcall evaluates its operator last. */
    if (node->kind == NODE_CALL && !names_built_in(node->children[0], "%apply-vector")) {
        bind_operands(ex, node, node);
    } else if (node->kind == NODE_LET) {
        reverse_bindings(node);
    }
}
