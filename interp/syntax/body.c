/* A body is expanded in two passes. The first finds the definitions, expanding only as far as it
 * must to recognise them. The second expands the rest, with all of the names in scope. */
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/scope.h"

typedef struct {
    Form form;
    Variable *variable; /* That the form is the value of, or NULL. */
    bool redefines;     /* Defining a name again assigns it. */
    size_t nesting;
} Statement;

static void scan_definition(Expander *ex, const Use *use, Buffer *statements) {
    const Definition definition = parse_definition(ex, use);
    const Binding *earlier = bound_here(ex, definition.name);
    Statement statement = {definition.value, .nesting = ex->nesting};
    statement.redefines = earlier != NULL && earlier->variable != NULL;
    statement.variable =
        statement.redefines ? earlier->variable : bind_variable(ex, definition.name);
    buffer_append(statements, &statement, sizeof statement);
}

static void scan(Expander *ex, Forms forms, Buffer *statements) {
    for (size_t i = 0; i < forms.count; i++) {
        Form form = forms.at[i];
        const Special *special = expand_head(ex, &form);
        count_output(ex, form.position);
        if (special == NULL || special->role == ROLE_EXPRESSION) {
            const Statement statement = {form, .nesting = ex->nesting};
            buffer_append(statements, &statement, sizeof statement);
            continue;
        }
        const Use use = parse_use(ex, special, form);
        if (special->role == ROLE_BEGIN) {
            enter_level(ex, form);
            scan(ex, use.operands, statements);
            ex->nesting--;
        } else if (special->role == ROLE_DEFINE) {
            scan_definition(ex, &use, statements);
        } else {
            const Value name = parse_definition(ex, &use).name;
            bind_macro(ex, name, special->make_macro(ex, &use));
        }
    }
}

static bool binds(const Statement *statement) {
    return statement->variable != NULL && !statement->redefines;
}

static Node *expand_statement(Expander *ex, const Statement *statement) {
    ex->nesting = statement->nesting;
    if (statement->variable == NULL) {
        return expand(ex, statement->form);
    }
    Node *value = expand_named(ex, statement->form, statement->variable->name);
    if (!statement->redefines) {
        return value;
    }
    Node *assignment = make_node(ex, NODE_SET_LOCAL, statement->form.position, 1);
    assignment->variable = statement->variable;
    assignment->variable->assignments++;
    assignment->children[0] = value;
    return assignment;
}

static Node *expand_statements(Expander *ex, const Statement *statements, size_t count) {
    if (count == 1) {
        return expand_statement(ex, statements);
    }
    Node *sequence = make_node(ex, NODE_SEQUENCE, statements[0].form.position, count);
    for (size_t i = 0; i < count; i++) {
        sequence->children[i] = expand_statement(ex, &statements[i]);
    }
    return sequence;
}

/* Each run of expressions among the definitions becomes the value of an unused variable. */
static Node *expand_definitions(Expander *ex, const Statement *statements, size_t count,
                                Position position) {
    Node *letrec = binding_node(ex, NODE_LETREC, position, count);
    size_t bound = 0;
    for (size_t start = 0; start < count; bound++) {
        const Statement *first = &statements[start];
        size_t length = 1;
        while (!binds(first) && !binds(first + length)) {
            length++;
        }
        letrec->variables[bound] =
            binds(first) ? first->variable : make_variable(ex, intern(ex->cx, "_"));
        letrec->children[bound] = expand_statements(ex, first, length);
        start += length;
    }
    letrec->variable_count = bound;
    letrec->child_count = bound + 1;
    return letrec;
}

Node *expand_body(Expander *ex, const Use *use, Forms forms) {
    const size_t nesting = ex->nesting;
    const size_t outer = open_scope(ex);
    Buffer *buffer = scratch_buffer(ex->cx);
    scan(ex, forms, buffer);
    const Statement *statements = (const Statement *)(void *)buffer->bytes;
    const size_t count = buffer->length / sizeof(Statement);
    if (count == 0 || statements[count - 1].variable != NULL) {
        syntax_error(ex, use->form, "a body must end with an expression, not a definition:");
    }
    size_t split = count;
    while (split > 0 && !binds(&statements[split - 1])) {
        split--;
    }
    Node *node = NULL;
    Node **slot = &node;
    if (split > 0) {
        node = expand_definitions(ex, statements, split, use->form.position);
        slot = body_of(node);
    }
    *slot = expand_statements(ex, statements + split, count - split);
    close_scopes(ex, outer);
    ex->nesting = nesting;
    return node;
}
