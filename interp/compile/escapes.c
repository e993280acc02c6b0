#include "interp/compile/escapes.h"

#include "interp/compile/analysis.h"

#include "interp/object/symbols.h"
#include "interp/syntax/environment.h"
#include "interp/text/index_map.h"
#include "support/memory.h"

/* What becomes of the value of an expression. */
typedef enum {
    FATE_UNKNOWN,
    FATE_CALLED,  /* It is only called, by this process, before the enclosing call returns. */
    FATE_CHOOSER, /* It tests a guard's clauses, and returns a thunk that the guard calls. */
} Fate;

typedef struct {
    const char *name;
    Fate operands[3];
} Borrower;

/* Built-in procedures that call an operand and do not keep it.
 *
 * A continuation that re-enters a dynamic-wind runs its `before` thunk ahead of restoring the
 * stack, with the handlers of that dynamic-wind. So such thunks, exception handlers and the tests
 * of a guard can all run when the call/cc around them is not on the stack. */
static const Borrower borrowers[] = {
    {"%guard", {FATE_CALLED, FATE_CHOOSER}},
    {"%parameterize", {FATE_UNKNOWN, FATE_UNKNOWN, FATE_CALLED}},
    {"any", {FATE_CALLED}},
    {"append-map", {FATE_CALLED}},
    {"apply", {FATE_CALLED}},
    {"call-with-current-continuation", {FATE_CALLED}},
    {"call-with-values", {FATE_CALLED, FATE_CALLED}},
    {"call/cc", {FATE_CALLED}},
    {"call/ep", {FATE_CALLED}},
    {"dynamic-wind", {FATE_UNKNOWN, FATE_CALLED}},
    {"every", {FATE_CALLED}},
    {"filter", {FATE_CALLED}},
    {"filter-map", {FATE_CALLED}},
    {"find", {FATE_CALLED}},
    {"fold", {FATE_CALLED}},
    {"fold-left", {FATE_CALLED}},
    {"fold-right", {FATE_CALLED}},
    {"for-each", {FATE_CALLED}},
    {"hash-table-fold", {FATE_UNKNOWN, FATE_CALLED}},
    {"hash-table-walk", {FATE_UNKNOWN, FATE_CALLED}},
    {"list-tabulate", {FATE_UNKNOWN, FATE_CALLED}},
    {"map", {FATE_CALLED}},
    {"reduce", {FATE_CALLED}},
    {"string-for-each", {FATE_CALLED}},
    {"string-map", {FATE_CALLED}},
    {"vector-for-each", {FATE_CALLED}},
    {"vector-map", {FATE_CALLED}},
    {"with-exception-handler", {FATE_UNKNOWN, FATE_CALLED}},
};

/* When a piece of code can run. */
typedef struct {
    bool any_time;
    const Variable *procedure; /* Only in a call of this local procedure; or NULL. */
} When;

typedef struct {
    const Variable *continuation;
    IndexMap *confined; /* It, and the local procedures whose calls may lead to it. */
    bool grown;
    bool escapes;
} Search;

static Fate fate_in_call(const Node *call, size_t part) {
    if (part == 0) {
        return FATE_CALLED;
    }
    for (size_t i = 0; i < COUNT_OF(borrowers) && part <= COUNT_OF(borrowers[i].operands); i++) {
        if (names_built_in(call->parts[0], borrowers[i].name)) {
            return borrowers[i].operands[part - 1];
        }
    }
    return FATE_UNKNOWN;
}

static bool is_confined(const Search *search, const Variable *variable) {
    return index_map_get(search->confined, (Value)(uintptr_t)variable) != NOT_IN_MAP;
}

static void confine(Search *search, const Variable *variable) {
    if (!is_confined(search, variable)) {
        index_map_set(search->confined, (Value)(uintptr_t)variable, 0);
        search->grown = true;
    }
}

static void visit_use(Search *search, const Variable *variable, Fate fate, When when) {
    if (!is_confined(search, variable)) {
        return;
    }
    if (fate != FATE_CALLED || when.any_time) {
        search->escapes = true;
    } else if (when.procedure != NULL) {
        confine(search, when.procedure);
    }
}

static void visit(Search *search, const Node *node, Fate fate, When when);

static void visit_body(Search *search, const Node *lambda, When when) {
    visit(search, lambda->parts[0], FATE_UNKNOWN, when);
}

/* The tests run as a handler. A thunk that is returned runs only once the guard has been left. */
static void visit_clauses(Search *search, const Node *node, When when) {
    if (node->kind == NODE_LAMBDA) {
        visit_body(search, node, when);
    } else if (node->kind == NODE_IF || node->kind == NODE_LET) {
        const size_t first_result = node->kind == NODE_IF ? 1 : node->variable_count;
        for (size_t i = 0; i < first_result; i++) {
            visit(search, node->parts[i], FATE_UNKNOWN, (When){.any_time = true});
        }
        for (size_t i = first_result; i < node->part_count; i++) {
            visit_clauses(search, node->parts[i], when);
        }
    } else {
        visit(search, node, FATE_UNKNOWN, (When){.any_time = true});
    }
}

static void visit_part(Search *search, const Node *node, size_t i, When when) {
    const Node *part = node->parts[i];
    if (node->kind == NODE_CALL) {
        const bool passed = i > 0 && part->variable == search->continuation;
        visit(search, part, passed ? FATE_UNKNOWN : fate_in_call(node, i), when);
    } else if (part->kind == NODE_LAMBDA && i < node->variable_count &&
               !node->variables[i]->assigned) {
        visit_body(search, part, (When){.procedure = node->variables[i]});
    } else {
        visit(search, part, FATE_UNKNOWN, when);
    }
}

static void visit(Search *search, const Node *node, Fate fate, When when) {
    if (node->kind == NODE_LOCAL) {
        visit_use(search, node->variable, fate, when);
    } else if (node->kind == NODE_LAMBDA && fate == FATE_CHOOSER) {
        visit_clauses(search, node->parts[0], when);
    } else if (node->kind == NODE_LAMBDA) {
        visit_body(search, node, fate == FATE_CALLED ? when : (When){.any_time = true});
    } else {
        for (size_t i = 0; i < node->part_count && !search->escapes; i++) {
            visit_part(search, node, i, when);
        }
    }
}

static bool only_escapes_upward(Context *cx, const Node *receiver) {
    if (receiver->kind != NODE_LAMBDA || receiver->variable_count != 1 || receiver->has_rest ||
        receiver->variables[0]->assigned) {
        return false;
    }
    Search search = {.continuation = receiver->variables[0], .confined = index_map_create(cx)};
    confine(&search, search.continuation);
    while (search.grown && !search.escapes) {
        search.grown = false;
        visit_body(&search, receiver, (When){0});
    }
    return !search.escapes;
}

static bool is_call_cc(const Node *node) {
    return node->kind == NODE_CALL && node->part_count == 2 &&
           (names_built_in(node->parts[0], "call/cc") ||
            names_built_in(node->parts[0], "call-with-current-continuation"));
}

void convert_escapes(Context *cx, Node *node) {
    if (is_call_cc(node) && only_escapes_upward(cx, node->parts[1])) {
        const Value system = cx->world->roots[ROOT_SYSTEM_ENVIRONMENT];
        node->parts[0]->cell = as_cell(environment_find(cx, system, intern(cx, "call/ep")));
    }
    for (size_t i = 0; i < node->part_count; i++) {
        convert_escapes(cx, node->parts[i]);
    }
}
