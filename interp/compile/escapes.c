/* The continuation k is tracked through the body of its lambda. Every use of a tracked variable
 * must be a call, in code that runs only during the call/cc. A local procedure that makes such a
 * call is tracked in turn, and the search repeats until no more are found. */
#include "interp/compile/escapes.h"

#include "interp/compile/analysis.h"

#include "interp/object/symbols.h"
#include "interp/syntax/environment.h"
#include "interp/text/index_map.h"
#include "support/memory.h"

/* What becomes of the value of an expression. */
typedef enum {
    USAGE_UNKNOWN, /* It may be stored, or called at any time. */
    USAGE_CALLED,  /* It is only called, by this process, before the enclosing call returns. */
    USAGE_CLAUSES, /* It tests a guard's clauses, and returns a thunk that the guard calls. */
} Usage;

typedef struct {
    const char *name;
    Usage operands[3];
} HigherOrder;

/* Built-in procedures that call an operand and do not keep it.
 *
 * A continuation that re-enters a dynamic-wind runs its `before` thunk ahead of restoring the
 * stack, with the handlers of that dynamic-wind. So such thunks, exception handlers and the tests
 * of a guard can all run when the call/cc around them is not on the stack. */
static const HigherOrder higher_order[] = {
    {"%guard", {USAGE_CALLED, USAGE_CLAUSES}},
    {"%parameterize", {USAGE_UNKNOWN, USAGE_UNKNOWN, USAGE_CALLED}},
    {"any", {USAGE_CALLED}},
    {"append-map", {USAGE_CALLED}},
    {"apply", {USAGE_CALLED}},
    {"call-with-current-continuation", {USAGE_CALLED}},
    {"call-with-values", {USAGE_CALLED, USAGE_CALLED}},
    {"call/cc", {USAGE_CALLED}},
    {"call/ep", {USAGE_CALLED}},
    {"dynamic-wind", {USAGE_UNKNOWN, USAGE_CALLED}},
    {"every", {USAGE_CALLED}},
    {"filter", {USAGE_CALLED}},
    {"filter-map", {USAGE_CALLED}},
    {"find", {USAGE_CALLED}},
    {"fold", {USAGE_CALLED}},
    {"fold-left", {USAGE_CALLED}},
    {"fold-right", {USAGE_CALLED}},
    {"for-each", {USAGE_CALLED}},
    {"hash-table-fold", {USAGE_UNKNOWN, USAGE_CALLED}},
    {"hash-table-walk", {USAGE_UNKNOWN, USAGE_CALLED}},
    {"list-tabulate", {USAGE_UNKNOWN, USAGE_CALLED}},
    {"map", {USAGE_CALLED}},
    {"reduce", {USAGE_CALLED}},
    {"string-for-each", {USAGE_CALLED}},
    {"string-map", {USAGE_CALLED}},
    {"vector-for-each", {USAGE_CALLED}},
    {"vector-map", {USAGE_CALLED}},
    {"with-exception-handler", {USAGE_UNKNOWN, USAGE_CALLED}},
};

/* When a piece of code can run. */
typedef struct {
    bool any_time;
    const Variable *procedure; /* Only in a call of this local procedure; or NULL. */
} When;

typedef struct {
    const Variable *continuation;
    IndexMap *tracked; /* The continuation, and the local procedures that may call it. */
    bool grown;        /* This pass has added to them. */
    bool escapes;
} Search;

static Usage usage_in_call(const Node *call, size_t child) {
    if (child == 0) {
        return USAGE_CALLED;
    }
    for (size_t i = 0; i < COUNT_OF(higher_order) && child <= COUNT_OF(higher_order[i].operands);
         i++) {
        if (names_built_in(call->children[0], higher_order[i].name)) {
            return higher_order[i].operands[child - 1];
        }
    }
    return USAGE_UNKNOWN;
}

static bool is_tracked(const Search *search, const Variable *variable) {
    return index_map_get(search->tracked, (Value)(uintptr_t)variable) != NOT_IN_MAP;
}

static void track(Search *search, const Variable *variable) {
    if (!is_tracked(search, variable)) {
        index_map_set(search->tracked, (Value)(uintptr_t)variable, 0);
        search->grown = true;
    }
}

static void visit_use(Search *search, const Variable *variable, Usage usage, When when) {
    if (!is_tracked(search, variable)) {
        return;
    }
    if (usage != USAGE_CALLED || when.any_time) {
        search->escapes = true;
    } else if (when.procedure != NULL) {
        track(search, when.procedure);
    }
}

static void visit(Search *search, const Node *node, Usage usage, When when);

static void visit_body(Search *search, const Node *lambda, When when) {
    visit(search, lambda->children[0], USAGE_UNKNOWN, when);
}

/* The tests run as a handler. A thunk that is returned runs only once the guard has been left. */
static void visit_clauses(Search *search, const Node *node, When when) {
    if (node->kind == NODE_LAMBDA) {
        visit_body(search, node, when);
    } else if (node->kind == NODE_IF || node->kind == NODE_LET) {
        const size_t first_result = node->kind == NODE_IF ? 1 : node->variable_count;
        for (size_t i = 0; i < first_result; i++) {
            visit(search, node->children[i], USAGE_UNKNOWN, (When){.any_time = true});
        }
        for (size_t i = first_result; i < node->child_count; i++) {
            visit_clauses(search, node->children[i], when);
        }
    } else {
        visit(search, node, USAGE_UNKNOWN, (When){.any_time = true});
    }
}

static void visit_child(Search *search, const Node *node, size_t i, When when) {
    const Node *child = node->children[i];
    if (node->kind == NODE_CALL) {
        const bool passed = i > 0 && child->variable == search->continuation;
        visit(search, child, passed ? USAGE_UNKNOWN : usage_in_call(node, i), when);
    } else if (child->kind == NODE_LAMBDA && i < node->variable_count &&
               node->variables[i]->assignments == 0) {
        visit_body(search, child, (When){.procedure = node->variables[i]});
    } else {
        visit(search, child, USAGE_UNKNOWN, when);
    }
}

static void visit(Search *search, const Node *node, Usage usage, When when) {
    if (node->kind == NODE_LOCAL) {
        visit_use(search, node->variable, usage, when);
    } else if (node->kind == NODE_LAMBDA && usage == USAGE_CLAUSES) {
        visit_clauses(search, node->children[0], when);
    } else if (node->kind == NODE_LAMBDA) {
        visit_body(search, node, usage == USAGE_CALLED ? when : (When){.any_time = true});
    } else {
        for (size_t i = 0; i < node->child_count && !search->escapes; i++) {
            visit_child(search, node, i, when);
        }
    }
}

static bool only_escapes_upward(Context *cx, const Node *receiver) {
    if (receiver->kind != NODE_LAMBDA || receiver->variable_count != 1 || receiver->has_rest ||
        receiver->variables[0]->assignments > 0) {
        return false;
    }
    Search search = {.continuation = receiver->variables[0], .tracked = index_map_create(cx)};
    track(&search, search.continuation);
    while (search.grown && !search.escapes) {
        search.grown = false;
        visit_body(&search, receiver, (When){0});
    }
    return !search.escapes;
}

static bool is_call_cc(const Node *node) {
    return node->kind == NODE_CALL && node->child_count == 2 &&
           (names_built_in(node->children[0], "call/cc") ||
            names_built_in(node->children[0], "call-with-current-continuation"));
}

void convert_escapes(Context *cx, Node *node) {
    if (is_call_cc(node) && only_escapes_upward(cx, node->children[1])) {
        const Value system = cx->world->roots[ROOT_SYSTEM_ENVIRONMENT];
        node->children[0]->cell = as_cell(environment_find(cx, system, intern(cx, "call/ep")));
    }
    for (size_t i = 0; i < node->child_count; i++) {
        convert_escapes(cx, node->children[i]);
    }
}
