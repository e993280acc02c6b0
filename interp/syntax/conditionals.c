/* if, when, unless, and, or, cond and case. A chain of tests is built from the top down: each
 * clause is stored in the `slot` that the clause before it left empty, its alternative. */
#include "interp/object/symbols.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/scope.h"

static Node *expand_if(Expander *ex, const Use *use) {
    Node *node = make_node(ex, NODE_IF, use->form.position, 3);
    node->children[0] = expand(ex, use->operands.at[0]);
    node->children[1] = expand(ex, use->operands.at[1]);
    node->children[2] = expand_sequence(ex, forms_from(use->operands, 2), use->form.position);
    return node;
}

static Node *expand_when(Expander *ex, const Use *use) {
    Node *node = make_node(ex, NODE_IF, use->form.position, 3);
    node->children[0] = expand(ex, use->operands.at[0]);
    node->children[1] = expand_sequence(ex, forms_from(use->operands, 1), use->form.position);
    node->children[2] = constant_node(ex, use->form.position, UNSPECIFIED);
    return node;
}

static Node *expand_unless(Expander *ex, const Use *use) {
    Node *node = expand_when(ex, use);
    Node *body = node->children[1];
    node->children[1] = node->children[2];
    node->children[2] = body;
    return node;
}

/* A long one is halved, as (if (and a b) (and c d) #f), so that it does not nest deeply. */
static Node *expand_conjunction(Expander *ex, Forms tests, Position position) {
    enum {
        MAX_CHAIN = 16
    };
    if (tests.count == 1) {
        return expand(ex, tests.at[0]);
    }
    const size_t split = tests.count > MAX_CHAIN ? tests.count / 2 : 1;
    Node *node = make_node(ex, NODE_IF, position, 3);
    enter_level(ex, tests.at[0]);
    node->children[0] = expand_conjunction(ex, (Forms){tests.at, split}, position);
    node->children[1] = expand_conjunction(ex, forms_from(tests, split), position);
    node->children[2] = constant_node(ex, position, FALSE_VALUE);
    ex->nesting--;
    return node;
}

static Node *expand_and(Expander *ex, const Use *use) {
    if (use->operands.count == 0) {
        return constant_node(ex, use->form.position, TRUE_VALUE);
    }
    return expand_conjunction(ex, use->operands, use->form.position);
}

static Node *expand_or(Expander *ex, const Use *use) {
    if (use->operands.count == 0) {
        return constant_node(ex, use->form.position, FALSE_VALUE);
    }
    return expand_each(ex, NODE_OR, use->operands, use->form.position);
}

static bool has_arrow(const Expander *ex, Forms clause) {
    return clause.count > 1 && is_keyword(ex, clause.at[1].datum, "=>");
}

static bool is_else(Expander *ex, const Use *use, Forms clause, size_t index) {
    if (!is_keyword(ex, clause.at[0].datum, "else")) {
        return false;
    }
    if (index + 1 < use->operands.count) {
        syntax_error(ex, use->operands.at[index + 1],
                     "%s: no clause may follow the else clause:", use->special->name);
    }
    return true;
}

/* What follows a clause's test. An arrow passes on the value of `subject`. */
static Node *expand_consequent(Expander *ex, const Use *use, Form whole, Forms clause,
                               Variable *subject) {
    if (!has_arrow(ex, clause)) {
        return expand_sequence(ex, forms_from(clause, 1), whole.position);
    }
    if (clause.count != 3 || subject == NULL) {
        expected(ex, use, "a clause (test => procedure)", whole);
    }
    Node *call = make_node(ex, NODE_CALL, whole.position, 2);
    call->children[0] = expand(ex, clause.at[2]);
    call->children[1] = local_node(ex, whole.position, subject);
    return call;
}

/* Makes (let ((subject value)) body), and leaves the body to the caller. */
static Node *bind_subject(Expander *ex, Form value) {
    Node *let = binding_node(ex, NODE_LET, value.position, 1);
    let->variables[0] = make_variable(ex, intern(ex->cx, "_"));
    let->children[0] = expand(ex, value);
    return let;
}

/* Returns the slot for the clauses that follow. */
static Node **add_cond_clause(Expander *ex, const Use *use, Form whole, Forms clause, Node **slot) {
    Node *choice = clause.count == 1 ? make_node(ex, NODE_OR, whole.position, 2)
                                     : make_node(ex, NODE_IF, whole.position, 3);
    Variable *subject = NULL;
    if (has_arrow(ex, clause)) {
        *slot = bind_subject(ex, clause.at[0]);
        subject = (*slot)->variables[0];
        slot = body_of(*slot);
        choice->children[0] = local_node(ex, whole.position, subject);
    } else {
        choice->children[0] = expand(ex, clause.at[0]);
    }
    if (clause.count > 1) {
        choice->children[1] = expand_consequent(ex, use, whole, clause, subject);
    }
    *slot = choice;
    return body_of(choice);
}

static Node *expand_case_test(Expander *ex, const Use *use, Form list, Variable *key) {
    const Forms data = expect_list(ex, use, "a list of data or else", list, 0, ANY_NUMBER);
    if (data.count == 0) {
        return constant_node(ex, list.position, FALSE_VALUE);
    }
    Node *any = make_node(ex, NODE_OR, list.position, data.count);
    for (size_t i = 0; i < data.count; i++) {
        Node *value = local_node(ex, list.position, key);
        Node *datum = constant_node(ex, list.position, strip_aliases(ex->cx, data.at[i].datum));
        any->children[i] = built_in_call(ex, list.position, "eqv?", value, datum);
    }
    return data.count == 1 ? any->children[0] : any;
}

/* Chains the clauses of a `case` whose value is in `key`, or of a `cond` if that is NULL. */
static void expand_clauses(Expander *ex, const Use *use, Variable *key, Node **slot) {
    const char *what =
        key != NULL ? "a clause ((datum ...) expression ...)" : "a clause (test expression ...)";
    for (size_t i = key != NULL ? 1 : 0; i < use->operands.count; i++) {
        const Form whole = use->operands.at[i];
        const Forms clause = expect_list(ex, use, what, whole, 1, ANY_NUMBER);
        enter_level(ex, whole);
        if (is_else(ex, use, clause, i)) {
            *slot = expand_consequent(ex, use, whole, clause, key);
            return;
        }
        if (key == NULL) {
            slot = add_cond_clause(ex, use, whole, clause, slot);
        } else {
            *slot = make_node(ex, NODE_IF, whole.position, 3);
            (*slot)->children[0] = expand_case_test(ex, use, clause.at[0], key);
            (*slot)->children[1] = expand_consequent(ex, use, whole, clause, key);
            slot = body_of(*slot);
        }
    }
    *slot = constant_node(ex, use->form.position, UNSPECIFIED);
}

static Node *expand_cond(Expander *ex, const Use *use) {
    Node *node = NULL;
    expand_clauses(ex, use, NULL, &node);
    return node;
}

static Node *expand_case(Expander *ex, const Use *use) {
    Node *let = bind_subject(ex, use->operands.at[0]);
    expand_clauses(ex, use, let->variables[0], body_of(let));
    return let;
}

const Special conditional_specials[] = {
    {"if", "(if test consequent [alternative])", 2, 3, .expand = expand_if},
    {"when", "(when test expression ...)", 1, ANY_NUMBER, .expand = expand_when},
    {"unless", "(unless test expression ...)", 1, ANY_NUMBER, .expand = expand_unless},
    {"and", "(and test ...)", 0, ANY_NUMBER, .expand = expand_and},
    {"or", "(or test ...)", 0, ANY_NUMBER, .expand = expand_or},
    {"cond", "(cond (test expression ...) ...)", 0, ANY_NUMBER, .expand = expand_cond},
    {"case", "(case key ((datum ...) expression ...) ...)", 1, ANY_NUMBER, .expand = expand_case},
    {.name = "else", .usage = "as the last clause of cond, case and the like"},
    {.name = "=>", .usage = "after the test of a clause"},
    {0},
};
