/* Two passes over the tree. The first counts references, decides on boxes and finds loops. The
 * second finds what each closure captures, which depends on the loops, since a loop makes no
 * closure.
 *
 * (letrec ((f (lambda ...))) (f ...)) is a loop if every other reference to f is a call in tail
 * position in f, or in a loop that is itself in tail position there. */
#include "interp/compile/analysis.h"

#include <string.h>

#include "interp/object/scratch.h"

const Node *loop_lambda(const Node *node) {
    const bool single = node->kind == NODE_LETREC && node->variable_count == 1;
    return single ? node->variables[0]->use->loop : NULL;
}

size_t procedure_group_end(const Node *letrec, size_t start) {
    size_t end = start;
    while (end < letrec->variable_count && letrec->children[end]->kind == NODE_LAMBDA &&
           letrec->variables[end]->assignments == 0) {
        end++;
    }
    return end;
}

bool mentions(const Node *node, const Variable *variable) {
    if (node->variable == variable) {
        return true;
    }
    for (size_t i = 0; i < node->child_count; i++) {
        if (mentions(node->children[i], variable)) {
            return true;
        }
    }
    return false;
}

bool passes_argument_on(const Node *lambda) {
    const VariableUse *first = lambda->variable_count > 0 ? lambda->variables[0]->use : NULL;
    return first != NULL && first->references > first->calls;
}

bool names_built_in(const Node *node, const char *name) {
    return is_built_in(node) && strcmp(as_symbol(node->cell->name)->name, name) == 0;
}

const Primitive *primitive_of(const Node *node) {
    const bool known = node->kind == NODE_CALL && is_built_in(node->children[0]) &&
                       has_type(node->children[0]->cell->value, TYPE_PRIMITIVE);
    return known ? as_object(node->children[0]->cell->value) : NULL;
}
static bool is_call_of(const Node *node, const Variable *variable, size_t argument_count) {
    return node->kind == NODE_CALL && node->children[0]->kind == NODE_LOCAL &&
           node->children[0]->variable == variable && node->child_count == argument_count + 1;
}

/* A call of a local variable, in tail position in the procedure that `within` names. */
typedef struct TailCall {
    const Node *call;
    VariableUse *within;
    struct TailCall *next;
} TailCall;

/* Inner loops were analysed first. This only links them to `within` and does not enter them, so
 * each node is visited once however deeply loops nest. */
static void note_tail_calls(Context *cx, const Node *node, VariableUse *within) {
    if (node->kind == NODE_CALL && node->children[0]->kind == NODE_LOCAL) {
        VariableUse *callee = node->children[0]->variable->use;
        TailCall *tail_call = scratch_allocate(cx, sizeof *tail_call);
        *tail_call = (TailCall){.call = node, .within = within, .next = callee->tail_calls};
        callee->tail_calls = tail_call;
    } else if (node->kind == NODE_IF) {
        note_tail_calls(cx, node->children[1], within);
        note_tail_calls(cx, node->children[2], within);
    } else if (loop_lambda(node) != NULL) {
        node->variables[0]->use->tail_of = within;
    } else if (node->kind == NODE_LETREC || node->kind == NODE_LET || node->kind == NODE_OR ||
               node->kind == NODE_SEQUENCE) {
        note_tail_calls(cx, last_child(node), within);
    }
}

/* Follows `tail_of` to its end, and shortens the path for the next time. */
static VariableUse *outermost(VariableUse *loop) {
    if (loop->tail_of == NULL) {
        return loop;
    }
    loop->tail_of = outermost(loop->tail_of);
    return loop->tail_of;
}

static size_t count_own_tail_calls(const Variable *name, size_t argument_count) {
    size_t count = 0;
    for (const TailCall *at = name->use->tail_calls; at != NULL; at = at->next) {
        count += is_call_of(at->call, name, argument_count) && outermost(at->within) == name->use;
    }
    return count;
}

static void detect_loop(Context *cx, const Node *letrec) {
    if (letrec->variable_count != 1 || procedure_group_end(letrec, 0) != 1) {
        return;
    }
    const Variable *name = letrec->variables[0];
    const Node *lambda = letrec->children[0];
    const size_t count = lambda->variable_count;
    if (lambda->has_rest || !is_call_of(last_child(letrec), name, count)) {
        return;
    }
    note_tail_calls(cx, last_child(lambda), name->use);
    if (count_own_tail_calls(name, count) + 1 == name->use->references) {
        name->use->loop = lambda;
    }
}

static void count_uses(Context *cx, Node *node);

/* A variable that is mentioned before it is initialised gets a box, which starts as UNBOUND. */
static void count_letrec_uses(Context *cx, Node *letrec) {
    size_t group_end = 0;
    for (size_t i = 0; i < letrec->variable_count; i++) {
        if (i >= group_end) {
            group_end = procedure_group_end(letrec, i);
            for (size_t j = i; j < group_end; j++) {
                letrec->variables[j]->use->initialised = true;
            }
        }
        count_uses(cx, letrec->children[i]);
        letrec->variables[i]->use->initialised = true;
    }
    count_uses(cx, last_child(letrec));
    detect_loop(cx, letrec);
}

static void count_uses(Context *cx, Node *node) {
    for (size_t i = 0; i < node->variable_count; i++) {
        VariableUse *use = scratch_allocate(cx, sizeof *use);
        use->boxed = node->variables[i]->assignments > 0;
        use->initialised = node->kind != NODE_LETREC;
        node->variables[i]->use = use;
    }
    if (node->kind == NODE_LOCAL || node->kind == NODE_SET_LOCAL) {
        VariableUse *use = node->variable->use;
        use->references++;
        use->boxed = use->boxed || !use->initialised;
    }
    if (node->kind == NODE_CALL && node->children[0]->kind == NODE_LOCAL) {
        node->children[0]->variable->use->calls++;
    }
    if (node->kind == NODE_LETREC) {
        count_letrec_uses(cx, node);
        return;
    }
    for (size_t i = 0; i < node->child_count; i++) {
        count_uses(cx, node->children[i]);
    }
}

/* Returns false when it was captured already. */
static bool add_captured(Context *cx, Function *function, Variable *variable) {
    const size_t count = function->captured_count;
    for (size_t i = 0; i < count; i++) {
        if (function->captured[i] == variable) {
            return false;
        }
    }
    /* The array doubles whenever its length reaches a power of two. */
    if ((count & (count - 1)) == 0) {
        Variable **grown = scratch_allocate(cx, (2 * count + 1) * sizeof(Variable *));
        if (count > 0) {
            memcpy(grown, function->captured, count * sizeof(Variable *));
        }
        function->captured = grown;
    }
    function->captured[function->captured_count++] = variable;
    return true;
}

static void capture(Context *cx, Function *function, Variable *variable) {
    while (function != NULL && function != variable->use->owner && function->self != variable &&
           add_captured(cx, function, variable)) {
        function = function->outer;
    }
}

static void find_captures(Context *cx, Node *node, Function *function);

static void find_captures_within(Context *cx, const Node *node, Function *function) {
    for (size_t i = 0; i < node->variable_count; i++) {
        node->variables[i]->use->owner = function;
    }
    for (size_t i = 0; i < node->child_count; i++) {
        Node *child = node->children[i];
        if (i == 0 && loop_lambda(node) != NULL) {
            find_captures_within(cx, child, function);
            continue;
        }
        if (child->kind == NODE_LAMBDA && node->kind == NODE_LETREC && i < node->variable_count &&
            node->variables[i]->assignments == 0) {
            child->function = scratch_allocate(cx, sizeof(Function));
            child->function->self = node->variables[i];
        }
        find_captures(cx, child, function);
    }
}

static void find_captures(Context *cx, Node *node, Function *function) {
    if (node->kind == NODE_LOCAL || node->kind == NODE_SET_LOCAL) {
        capture(cx, function, node->variable);
    }
    if (node->kind == NODE_LAMBDA) {
        if (node->function == NULL) {
            node->function = scratch_allocate(cx, sizeof(Function));
        }
        node->function->outer = function;
        function = node->function;
    }
    find_captures_within(cx, node, function);
}

void analyse(Context *cx, Node *lambda) {
    count_uses(cx, lambda);
    find_captures(cx, lambda, NULL);
}
