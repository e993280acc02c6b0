/* lambda, the let family and do. A named let and a do both become a letrec of one procedure, which
 * the compiler turns into a loop where it can. */
#include "interp/object/scratch.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/scope.h"

/* The list that starts a `let` or a `do`. Each binding is a name, a value and perhaps a step. */
typedef struct {
    Forms *at;
    size_t count;
} Bindings;

static Bindings parse_bindings(Expander *ex, const Use *use, Form list, bool steps) {
    const char *what = steps ? "a binding (name value [step])" : "a binding (name value)";
    const Forms items = expect_list(ex, use, "a list of bindings", list, 0, ANY_NUMBER);
    const Bindings bindings = {scratch_allocate(ex->cx, items.count * sizeof(Forms)), items.count};
    for (size_t i = 0; i < items.count; i++) {
        bindings.at[i] = expect_list(ex, use, what, items.at[i], 2, steps ? 3 : 2);
        expect_name(ex, use, bindings.at[i].at[0]);
    }
    return bindings;
}

static void bind_names(Expander *ex, const Use *use, Bindings bindings, Variable **variables) {
    for (size_t i = 0; i < bindings.count; i++) {
        variables[i] = bind_variable(ex, expect_new_name(ex, use, bindings.at[i].at[0]));
    }
}

static void expand_values(Expander *ex, Bindings bindings, Node **values) {
    for (size_t i = 0; i < bindings.count; i++) {
        values[i] = expand_named(ex, bindings.at[i].at[1], bindings.at[i].at[0].datum);
    }
}

static Variable *bind_parameter(Expander *ex, Form name) {
    /* These do not mention `lambda`, which the user may have written as a `define`. */
    if (!is_identifier(name.datum)) {
        syntax_error(ex, name, "a parameter must be a name, not");
    }
    if (bound_here(ex, name.datum) != NULL) {
        syntax_error(ex, name, "two parameters have the same name:");
    }
    return bind_variable(ex, name.datum);
}

static Node *expand_lambda(Expander *ex, const Use *use) {
    Form rest;
    const Forms names = split_dotted(ex, use->operands.at[0], &rest);
    const bool has_rest = rest.datum != NIL;
    Node *lambda = lambda_node(ex, use->form.position, names.count + has_rest);
    lambda->has_rest = has_rest;
    const size_t outer = open_scope(ex);
    for (size_t i = 0; i < lambda->variable_count; i++) {
        lambda->variables[i] = bind_parameter(ex, i < names.count ? names.at[i] : rest);
    }
    *body_of(lambda) = expand_body(ex, use, forms_from(use->operands, 1));
    close_scopes(ex, outer);
    return lambda;
}

/* (letrec ((loop (lambda (name ...) ?))) (loop value ...)), with the values outside its scope.
 * It opens the scopes of both; the caller supplies the lambda's body and closes them. */
static Node *open_loop(Expander *ex, const Use *use, Value name, Bindings bindings) {
    const Position position = use->form.position;
    Node *call = make_node(ex, NODE_CALL, position, 1 + bindings.count);
    expand_values(ex, bindings, call->children + 1);
    Node *letrec = binding_node(ex, NODE_LETREC, position, 1);
    Node *lambda = lambda_node(ex, position, bindings.count);
    lambda->name = identifier_symbol(name);
    open_scope(ex);
    letrec->variables[0] = bind_variable(ex, name);
    open_scope(ex);
    bind_names(ex, use, bindings, lambda->variables);
    call->children[0] = local_node(ex, position, letrec->variables[0]);
    letrec->children[0] = lambda;
    letrec->children[1] = call;
    return letrec;
}

static Node *expand_named_let(Expander *ex, const Use *use) {
    if (use->operands.count < 3) {
        expected(ex, use, "(let name ((name value) ...) body ...)", use->form);
    }
    const size_t outer = ex->scope;
    const Bindings bindings = parse_bindings(ex, use, use->operands.at[1], false);
    Node *letrec = open_loop(ex, use, use->operands.at[0].datum, bindings);
    *body_of(letrec->children[0]) = expand_body(ex, use, forms_from(use->operands, 2));
    close_scopes(ex, outer);
    return letrec;
}

static Node *expand_iteration(Expander *ex, const Use *use, Bindings bindings, Variable *loop) {
    const Position position = use->form.position;
    const Forms commands = forms_from(use->operands, 2);
    Node *sequence = make_node(ex, NODE_SEQUENCE, position, commands.count + 1);
    for (size_t i = 0; i < commands.count; i++) {
        sequence->children[i] = expand(ex, commands.at[i]);
    }
    Node *call = make_node(ex, NODE_CALL, position, 1 + bindings.count);
    call->children[0] = local_node(ex, position, loop);
    for (size_t i = 0; i < bindings.count; i++) {
        const Forms binding = bindings.at[i];
        call->children[1 + i] = expand(ex, binding.at[binding.count == 3 ? 2 : 0]);
    }
    sequence->children[commands.count] = call;
    return sequence;
}

static Node *expand_do(Expander *ex, const Use *use) {
    const size_t outer = ex->scope;
    const Bindings bindings = parse_bindings(ex, use, use->operands.at[0], true);
    const Form ending = use->operands.at[1];
    const Forms exit = expect_list(ex, use, "an ending (test result ...)", ending, 1, ANY_NUMBER);
    Node *letrec = open_loop(ex, use, built_in_identifier(ex->cx, "do"), bindings);
    Node *choice = make_node(ex, NODE_IF, ending.position, 3);
    choice->children[0] = expand(ex, exit.at[0]);
    choice->children[1] = expand_sequence(ex, forms_from(exit, 1), ending.position);
    choice->children[2] = expand_iteration(ex, use, bindings, letrec->variables[0]);
    *body_of(letrec->children[0]) = choice;
    close_scopes(ex, outer);
    return letrec;
}

/* Leaves its scope open, and its body to the caller. */
static Node *open_let(Expander *ex, const Use *use, Bindings bindings) {
    Node *let = binding_node(ex, NODE_LET, use->form.position, bindings.count);
    expand_values(ex, bindings, let->children);
    open_scope(ex);
    bind_names(ex, use, bindings, let->variables);
    return let;
}

static Node *expand_let(Expander *ex, const Use *use) {
    if (is_identifier(use->operands.at[0].datum)) {
        return expand_named_let(ex, use);
    }
    const size_t outer = ex->scope;
    Node *let = open_let(ex, use, parse_bindings(ex, use, use->operands.at[0], false));
    Node *body = expand_body(ex, use, forms_from(use->operands, 1));
    *body_of(let) = body;
    close_scopes(ex, outer);
    return let->variable_count > 0 ? let : body;
}

static Node *expand_let_star(Expander *ex, const Use *use) {
    const size_t outer = ex->scope;
    const Bindings bindings = parse_bindings(ex, use, use->operands.at[0], false);
    Node *node = NULL;
    Node **slot = &node;
    for (size_t i = 0; i < bindings.count; i++) {
        enter_level(ex, use->form);
        *slot = open_let(ex, use, (Bindings){&bindings.at[i], 1});
        slot = body_of(*slot);
    }
    *slot = expand_body(ex, use, forms_from(use->operands, 1));
    close_scopes(ex, outer);
    return node;
}

static Node *expand_letrec_star(Expander *ex, const Use *use) {
    const Bindings bindings = parse_bindings(ex, use, use->operands.at[0], false);
    Node *letrec = binding_node(ex, NODE_LETREC, use->form.position, bindings.count);
    const size_t outer = open_scope(ex);
    bind_names(ex, use, bindings, letrec->variables);
    expand_values(ex, bindings, letrec->children);
    *body_of(letrec) = expand_body(ex, use, forms_from(use->operands, 1));
    close_scopes(ex, outer);
    return letrec;
}

/* R5RS computes all values before it stores any, which a re-entered continuation can tell. So the
 * lambdas come first, then the other values in temporaries, then the variables that take those. */
static Node *expand_letrec(Expander *ex, const Use *use) {
    Node *plain = expand_letrec_star(ex, use);
    const size_t count = plain->variable_count;
    size_t others = 0;
    for (size_t i = 0; i < count; i++) {
        others += plain->children[i]->kind != NODE_LAMBDA;
    }
    Node *letrec = binding_node(ex, NODE_LETREC, plain->position, count + others);
    size_t next_lambda = 0;
    size_t placed = 0;
    for (size_t i = 0; i < count; i++) {
        Variable *variable = plain->variables[i];
        Node *value = plain->children[i];
        const size_t other = is_right_to_left(ex) ? count - 1 - placed : count - others + placed;
        const size_t slot = value->kind == NODE_LAMBDA ? next_lambda++ : other;
        letrec->variables[slot] = variable;
        letrec->children[slot] = value;
        if (value->kind != NODE_LAMBDA) {
            placed++;
            variable->assignments++;
            letrec->variables[slot] = make_variable(ex, variable->name);
            letrec->variables[slot + others] = variable;
            letrec->children[slot + others] =
                local_node(ex, value->position, letrec->variables[slot]);
        }
    }
    *body_of(letrec) = *body_of(plain);
    return letrec;
}

const Special binding_specials[] = {
    {"lambda", "(lambda (parameter ...) body ...)", 2, ANY_NUMBER, .expand = expand_lambda},
    {"let", "(let ((name value) ...) body ...)", 2, ANY_NUMBER, .expand = expand_let},
    {"let*", "(let* ((name value) ...) body ...)", 2, ANY_NUMBER, .expand = expand_let_star},
    {"letrec", "(letrec ((name value) ...) body ...)", 2, ANY_NUMBER, .expand = expand_letrec},
    {"letrec*", "(letrec* ((name value) ...) body ...)", 2, ANY_NUMBER,
     .expand = expand_letrec_star},
    {"do", "(do ((name value [step]) ...) (test result ...) command ...)", 2, ANY_NUMBER,
     .expand = expand_do},
    {0},
};
