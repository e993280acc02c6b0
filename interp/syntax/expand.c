/* The expander's main recursion, and quote, begin, set! and define. A form is rewritten until its
 * head is not a macro. It is then a special form, a variable, a constant or a call. */
#include "interp/syntax/expand.h"

#include "interp/object/allocate.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/macro.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/scope.h"

enum {
    MAX_REWRITES = 100000
};

/* The macro that a form starts with, or NULL. */
static const Macro *macro_of(Expander *ex, Form form) {
    const Value head = is_pair(form.datum) ? car(form.datum) : NIL;
    if (!is_identifier(head)) {
        return NULL;
    }
    const Value meaning = resolve(ex, head).global;
    return is_macro(meaning) ? as_object(meaning) : NULL;
}

const Special *special_of(Expander *ex, Form form) {
    const Macro *macro = macro_of(ex, form);
    return macro != NULL ? macro->special : NULL;
}

const Special *expand_head(Expander *ex, Form *form) {
    for (size_t count = 0; count < MAX_REWRITES; count++) {
        const Macro *macro = macro_of(ex, *form);
        if (macro == NULL) {
            return NULL;
        }
        if (macro->special != NULL && macro->special->rewrite == NULL) {
            return macro->special;
        }
        *form = locate(ex, apply_macro(ex, macro, *form), form->position);
    }
    stop_expanding(ex, *form, "a macro expands without end: it was rewritten 100000 times");
}

/* A node of the local or the global kind, as the name requires. */
static Node *variable_node(Expander *ex, Form name, NodeKind local, NodeKind global,
                           size_t children) {
    const Meaning meaning = resolve(ex, name.datum);
    if (is_macro(meaning.global)) {
        syntax_error(ex, name, "a keyword or macro cannot be used as a variable:");
    }
    if (meaning.local == NULL) {
        Node *node = make_node(ex, global, name.position, children);
        node->cell = as_cell(meaning.global);
        return node;
    }
    if (meaning.local->scope <= ex->transformer_scope) {
        syntax_error(ex, name, "define-macro: a local variable has no value yet when macros run:");
    }
    Node *node = make_node(ex, local, name.position, children);
    node->variable = meaning.local->variable;
    return node;
}

Node *expand_each(Expander *ex, NodeKind kind, Forms forms, Position position) {
    Node *node = make_node(ex, kind, position, forms.count);
    for (size_t i = 0; i < forms.count; i++) {
        node->children[i] = expand(ex, forms.at[i]);
    }
    return node;
}

static Node *expand_plain(Expander *ex, Form form) {
    if (is_identifier(form.datum)) {
        return variable_node(ex, form, NODE_LOCAL, NODE_GLOBAL, 0);
    }
    if (form.datum == NIL) {
        syntax_error(ex, form, "a call needs a procedure, and the empty list needs a quote:");
    }
    if (!is_pair(form.datum)) {
        return constant_node(ex, form.position, strip_aliases(ex->cx, form.datum));
    }
    Forms items;
    if (!split_list(ex, form, &items)) {
        syntax_error(ex, form, "a call cannot have a dot in it:");
    }
    return expand_each(ex, NODE_CALL, items, form.position);
}

static Node *expand_special(Expander *ex, const Special *special, Form form) {
    if (special->expand == NULL) {
        const bool defines = special->role != ROLE_EXPRESSION;
        syntax_error(ex, form, "%s: allowed only %s, not as an expression:", special->name,
                     defines ? "at top level or directly in a body" : special->usage);
    }
    const Use use = parse_use(ex, special, form);
    return special->expand(ex, &use);
}

Node *expand(Expander *ex, Form form) {
    const size_t nesting = ex->nesting;
    enter_level(ex, form);
    const Special *special = expand_head(ex, &form);
    Node *node = special != NULL ? expand_special(ex, special, form) : expand_plain(ex, form);
    ex->nesting = nesting;
    return node;
}

Node *expand_named(Expander *ex, Form form, Value name) {
    Node *node = expand(ex, form);
    if (node->kind == NODE_LAMBDA && node->name == FALSE_VALUE) {
        node->name = identifier_symbol(name);
    }
    return node;
}

Node *expand_sequence(Expander *ex, Forms forms, Position position) {
    if (forms.count == 0) {
        return constant_node(ex, position, UNSPECIFIED);
    }
    return forms.count == 1 ? expand(ex, forms.at[0])
                            : expand_each(ex, NODE_SEQUENCE, forms, position);
}

/* (define ((f a) b) body) gives the name f and the value (lambda (a) (lambda (b) body)). */
Definition parse_definition(Expander *ex, const Use *use) {
    Context *cx = ex->cx;
    const Forms operands = use->operands;
    Form target = operands.at[0];
    if (!is_pair(target.datum)) {
        const Value name = expect_name(ex, use, target);
        if (operands.count > 2) {
            malformed(ex, use);
        }
        const Form nothing = {UNSPECIFIED, use->form.position};
        return (Definition){name, operands.count == 2 ? operands.at[1] : nothing};
    }
    if (operands.count < 2) {
        syntax_error(ex, use->form, "%s: the procedure has no body:", use->special->name);
    }
    const size_t nesting = ex->nesting;
    Value body = rest_of(rest_of(use->form.datum));
    while (is_pair(target.datum)) {
        enter_level(ex, target);
        const Value rest = cons(cx, cdr(target.datum), body);
        body = cons(cx, cons(cx, built_in_identifier(cx, "lambda"), rest), NIL);
        target = form_in(ex, target.datum, target.position);
    }
    ex->nesting = nesting;
    return (Definition){expect_name(ex, use, target), {car(body), use->form.position}};
}

static Node *expand_quote(Expander *ex, const Use *use) {
    return constant_node(ex, use->form.position, strip_aliases(ex->cx, use->operands.at[0].datum));
}

static Node *expand_begin(Expander *ex, const Use *use) {
    return expand_sequence(ex, use->operands, use->form.position);
}

static Node *expand_set(Expander *ex, const Use *use) {
    const Form name = use->operands.at[0];
    expect_name(ex, use, name);
    Node *node = variable_node(ex, name, NODE_SET_LOCAL, NODE_SET_GLOBAL, 1);
    if (node->kind == NODE_SET_LOCAL) {
        node->variable->assignments++;
    } else if (resolve(ex, name.datum).imported) {
        syntax_error(ex, name, "set!: only its own library may assign the imported variable");
    } else {
        node->cell->assigned = true;
    }
    node->children[0] = expand_named(ex, use->operands.at[1], name.datum);
    return node;
}

const Special core_specials[] = {
    {"quote", "(quote datum)", 1, 1, .expand = expand_quote},
    {"begin", "(begin form ...)", 0, ANY_NUMBER, ROLE_BEGIN, .expand = expand_begin},
    {"set!", "(set! name value)", 2, 2, .expand = expand_set},
    {"define", "(define name value) or (define (name parameter ...) body ...)", 1, ANY_NUMBER,
     .role = ROLE_DEFINE},
    {0},
};
