/* quasiquote. Whatever has no unquote in it stays a constant. */
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/scope.h"

enum {
    MAX_CHAIN = 32
};

typedef struct {
    Node *value;
    bool spliced;
} Element;

static Node *expand_template(Expander *ex, Form form, size_t level);

/* Whether the datum is (keyword operand). */
static bool is_form_of(const Expander *ex, Value datum, const char *keyword) {
    return is_pair(datum) && is_keyword(ex, car(datum), keyword) && is_pair(cdr(datum)) &&
           rest_of(cdr(datum)) == NIL;
}

static bool is_quasi_form(const Expander *ex, Value datum) {
    return is_form_of(ex, datum, "unquote") || is_form_of(ex, datum, "unquote-splicing") ||
           is_form_of(ex, datum, "quasiquote");
}

static Form operand_of(Expander *ex, Form form) {
    const Value rest = rest_of(form.datum);
    return is_pair(rest) ? form_in(ex, rest, form.position) : (Form){NIL, form.position};
}

static bool is_constant(const Node *node, Value constant) {
    return node->kind == NODE_CONSTANT && node->constant == constant;
}

static Node *prepend(Expander *ex, Element element, Node *rest, Position position) {
    Node *first = element.value;
    if (element.spliced) {
        return is_constant(rest, NIL) ? first : built_in_call(ex, position, "append", first, rest);
    }
    if (first->kind == NODE_CONSTANT && rest->kind == NODE_CONSTANT) {
        return constant_node(ex, position, cons(ex->cx, first->constant, rest->constant));
    }
    return built_in_call(ex, position, "cons", first, rest);
}

/* A long list is built in halves, so that the calls do not nest deeply. */
static Node *build_list(Expander *ex, const Element *elements, size_t count, Node *tail) {
    const Position position = tail->position;
    size_t chain = 0;
    for (; count > 0 && chain < MAX_CHAIN; count--) {
        tail = prepend(ex, elements[count - 1], tail, position);
        chain += tail->kind != NODE_CONSTANT;
    }
    if (count == 0) {
        return tail;
    }
    const size_t half = count / 2;
    Node *front = build_list(ex, elements, half, constant_node(ex, position, NIL));
    Node *back = build_list(ex, elements + half, count - half, constant_node(ex, position, NIL));
    tail = prepend(ex, (Element){back, true}, tail, position);
    return prepend(ex, (Element){front, true}, tail, position);
}

static Node *expand_elements(Expander *ex, Forms items, Form tail, size_t level) {
    Element *elements = scratch_allocate(ex->cx, items.count * sizeof *elements);
    const size_t nesting = ex->nesting;
    for (size_t i = 0; i < items.count; i++) {
        const Form item = items.at[i];
        if (i < MAX_CHAIN) {
            enter_level(ex, item);
        }
        elements[i].spliced = level == 1 && is_form_of(ex, item.datum, "unquote-splicing");
        elements[i].value = elements[i].spliced ? expand(ex, operand_of(ex, item))
                                                : expand_template(ex, item, level);
    }
    Node *rest = expand_template(ex, tail, level);
    ex->nesting = nesting;
    return build_list(ex, elements, items.count, rest);
}

static Node *expand_vector(Expander *ex, Form form, size_t level) {
    Node *list = expand_elements(ex, split_vector(ex, form), (Form){NIL, form.position}, level);
    return built_in_call(ex, form.position, "list->vector", list, NULL);
}

static Node *expand_template(Expander *ex, Form form, size_t level) {
    if (has_type(form.datum, TYPE_VECTOR)) {
        return expand_vector(ex, form, level);
    }
    if (!is_pair(form.datum)) {
        return constant_node(ex, form.position, strip_aliases(ex->cx, form.datum));
    }
    if (is_form_of(ex, form.datum, "quasiquote")) {
        level++;
    } else if (is_quasi_form(ex, form.datum)) {
        level--;
    }
    if (level == 0) {
        if (!is_form_of(ex, form.datum, "unquote")) {
            syntax_error(ex, form, "unquote-splicing: there is no list to splice into:");
        }
        return expand(ex, operand_of(ex, form));
    }
    Form tail;
    Forms items = split_dotted(ex, form, &tail);
    /* (a . ,b) is read as (a unquote b). */
    Value last_two = form.datum;
    for (size_t i = 2; i < items.count; i++) {
        last_two = rest_of(last_two);
    }
    if (items.count > 2 && is_quasi_form(ex, last_two)) {
        items.count -= 2;
        tail.datum = last_two;
    }
    return expand_elements(ex, items, tail, level);
}

static Node *expand_quasiquote(Expander *ex, const Use *use) {
    return expand_template(ex, use->operands.at[0], 1);
}

const Special quasiquote_specials[] = {
    {"quasiquote", "(quasiquote template)", 1, 1, .expand = expand_quasiquote},
    {.name = "unquote", .usage = "inside a quasiquote"},
    {.name = "unquote-splicing", .usage = "inside a quasiquote"},
    {0},
};
