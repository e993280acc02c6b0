/* A dead branch becomes a constant, and its assignments are no longer counted. */
#include "interp/compile/prune.h"

static void forget_assignments(const Node *node) {
    if (node->kind == NODE_SET_LOCAL) {
        node->variable->assignments--;
    }
    for (size_t i = 0; i < node->child_count; i++) {
        forget_assignments(node->children[i]);
    }
}

static void discard(Node *node) {
    forget_assignments(node);
    *node = (Node){.kind = NODE_CONSTANT, .position = node->position, .constant = UNSPECIFIED};
}

static bool is_known(const Node *test) {
    return test->kind == NODE_CONSTANT && !is_future(test->constant);
}

void prune_dead_branches(Node *node) {
    if (node->kind == NODE_IF && is_known(node->children[0])) {
        discard(node->children[node->children[0]->constant == FALSE_VALUE ? 1 : 2]);
    }
    bool decided = false;
    for (size_t i = 0; i < node->child_count; i++) {
        Node *child = node->children[i];
        if (decided) {
            discard(child);
        } else {
            decided = node->kind == NODE_OR && is_known(child) && child->constant != FALSE_VALUE;
            prune_dead_branches(child);
        }
    }
}
