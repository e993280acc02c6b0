/* Applying macros, and the forms that define them. A `define-macro` is not hygienic: its
 * transformer is an ordinary procedure, which the VM runs during expansion. */
#include "interp/syntax/macro.h"

#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"
#include "interp/syntax/rules.h"
#include "interp/syntax/scope.h"

static Value make_macro(Context *cx, Value transformer, Value environment, size_t scope) {
    Macro *macro = NEW_OBJECT(cx, TYPE_MACRO, Macro, environment);
    macro->scope = scope;
    macro->environment = environment;
    macro->transformer = transformer;
    return object_value(macro);
}

Value make_special_macro(Context *cx, const Special *special) {
    const Value macro = make_macro(cx, FALSE_VALUE, FALSE_VALUE, 0);
    ((Macro *)as_object(macro))->special = special;
    return macro;
}

/* ---- define-macro ---- */

/* A transformer procedure expects symbols, but its operands may hold aliases. An alias is passed as
 * its symbol if that has the same binding here. Otherwise it is passed as an uninterned symbol,
 * which is turned back into the alias in the result. */
typedef struct {
    Expander *ex;
    Position position;
    IndexMap *partners; /* From aliases to uninterned symbols and back. */
} AliasTable;

static Value alias_to_symbol(void *state, Value value) {
    const AliasTable *table = state;
    Expander *ex = table->ex;
    if (!is_alias(value) ||
        same_binding(ex, value, identifier_symbol(value), ex->scope, ex->environment)) {
        return identifier_symbol(value);
    }
    Value symbol = index_map_get(table->partners, value);
    if (symbol == NOT_IN_MAP) {
        const Symbol *name = as_symbol(identifier_symbol(value));
        symbol = make_uninterned_symbol(ex->cx, name->name, name->length);
        index_map_set(table->partners, value, symbol);
        index_map_set(table->partners, symbol, value);
    }
    return symbol;
}

static Value symbol_to_alias(void *state, Value value) {
    const AliasTable *table = state;
    count_visit(table->ex, table->position);
    const Value forced = touch(table->ex->cx, value);
    const Value alias = is_symbol(forced) ? index_map_get(table->partners, forced) : NOT_IN_MAP;
    return alias != NOT_IN_MAP ? alias : forced;
}

/* An error in the call is placed at `position`, since no frame of the program leads to it. */
static Value call_procedure(Context *cx, Value procedure, Value arguments, Position position) {
    jmp_buf catcher;
    jmp_buf *const outer = cx->catcher;
    if (_setjmp(catcher) != 0) {
        const Unwind how = cx->unwinding;
        if (how.reason == UNWIND_RAISE && has_type(how.value, TYPE_ERROR)) {
            Error *error = as_object(how.value);
            error->position = error->position.file != NULL ? error->position : position;
        }
        cx->catcher = outer;
        unwind(cx, how);
    }
    cx->catcher = &catcher;
    const Value result = cx->world->call_transformer(cx, procedure, arguments);
    cx->catcher = outer;
    return result;
}

static Value apply_procedure(Expander *ex, Value procedure, Form form) {
    Forms items;
    if (!split_list(ex, form, &items)) {
        syntax_error(ex, form, "the use of a macro cannot have a dot in it:");
    }
    AliasTable table = {ex, form.position, index_map_create(ex->cx)};
    const Value arguments = rewrite_datum(ex->cx, cdr(form.datum), alias_to_symbol, &table);
    const Value result = call_procedure(ex->cx, procedure, arguments, form.position);
    return rewrite_datum(ex->cx, result, symbol_to_alias, &table);
}

static Value make_procedure_macro(Expander *ex, const Use *use) {
    const Definition definition = parse_definition(ex, use);
    const size_t outer = ex->transformer_scope;
    ex->transformer_scope = ex->scope;
    Node *thunk = thunk_node(ex, expand_named(ex, definition.value, definition.name));
    ex->transformer_scope = outer;
    const Value closure = ex->generate(ex, thunk);
    const Value procedure = touch(ex->cx, call_procedure(ex->cx, closure, NIL, use->form.position));
    if (!is_procedure(procedure)) {
        expected(ex, use, "a procedure", (Form){procedure, definition.value.position});
    }
    return make_macro(ex->cx, procedure, ex->environment, ex->scope);
}

Value apply_macro(Expander *ex, const Macro *macro, Form form) {
    const Scratch *mark = ex->cx->scratch;
    Value result;
    if (macro->special != NULL) {
        const Use use = parse_use(ex, macro->special, form);
        result = macro->special->rewrite(ex, &use);
    } else if (is_procedure(macro->transformer)) {
        result = apply_procedure(ex, macro->transformer, form);
    } else {
        result = apply_rules(ex, macro, form);
    }
    scratch_release(ex->cx, mark);
    return result;
}

/* ---- define-syntax, let-syntax and letrec-syntax ---- */

/* A `syntax-rules`, a macro use that expands into one, or the name of another macro. */
static Value expand_transformer(Expander *ex, const Use *use, Form form) {
    const Special *special = expand_head(ex, &form);
    if (is_identifier(form.datum) && is_macro(resolve(ex, form.datum).global)) {
        return resolve(ex, form.datum).global;
    }
    if (special != special_named("syntax-rules")) {
        expected(ex, use, "(syntax-rules (literal ...) (pattern template) ...)", form);
    }
    const Use rules = parse_use(ex, special, form);
    return make_macro(ex->cx, parse_rules(ex, &rules), ex->environment, ex->scope);
}

static Value make_syntax_macro(Expander *ex, const Use *use) {
    expect_name(ex, use, use->operands.at[0]);
    return expand_transformer(ex, use, use->operands.at[1]);
}

static Forms parse_syntax_binding(Expander *ex, const Use *use, Form binding) {
    return expect_list(ex, use, "a binding (name transformer)", binding, 2, 2);
}

static Forms syntax_bindings(Expander *ex, const Use *use) {
    return expect_list(ex, use, "a list of bindings", use->operands.at[0], 0, ANY_NUMBER);
}

static Node *expand_syntax_body(Expander *ex, const Use *use) {
    Node *body = expand_body(ex, use, forms_from(use->operands, 1));
    close_scopes(ex, ex->scope - 1);
    return body;
}

static Node *expand_let_syntax(Expander *ex, const Use *use) {
    const Forms bindings = syntax_bindings(ex, use);
    Form *names = scratch_allocate(ex->cx, bindings.count * sizeof *names);
    Value *macros = scratch_allocate(ex->cx, bindings.count * sizeof *macros);
    for (size_t i = 0; i < bindings.count; i++) {
        const Forms binding = parse_syntax_binding(ex, use, bindings.at[i]);
        names[i] = binding.at[0];
        macros[i] = expand_transformer(ex, use, binding.at[1]);
    }
    open_scope(ex);
    for (size_t i = 0; i < bindings.count; i++) {
        bind_macro(ex, expect_new_name(ex, use, names[i]), macros[i]);
    }
    return expand_syntax_body(ex, use);
}

static Node *expand_letrec_syntax(Expander *ex, const Use *use) {
    const Forms bindings = syntax_bindings(ex, use);
    open_scope(ex);
    for (size_t i = 0; i < bindings.count; i++) {
        const Forms binding = parse_syntax_binding(ex, use, bindings.at[i]);
        const Value name = expect_new_name(ex, use, binding.at[0]);
        bind_macro(ex, name, expand_transformer(ex, use, binding.at[1]));
    }
    return expand_syntax_body(ex, use);
}

/* This is a `rewrite`, so the error is raised as soon as the form is seen, before any complaint
 * about the body around it. */
static Value report_syntax_error(Expander *ex, const Use *use) {
    Context *cx = ex->cx;
    if (!has_type(use->operands.at[0].datum, TYPE_STRING)) {
        malformed(ex, use);
    }
    const Value irritants = strip_aliases(cx, rest_of(rest_of(use->form.datum)));
    const Value error = make_error(cx, ERROR_SYNTAX, use->operands.at[0].datum, irritants);
    ((Error *)as_object(error))->position = use->form.position;
    unwind(cx, (Unwind){.reason = UNWIND_RAISE, .value = error});
}

const Special macro_specials[] = {
    {"define-syntax", "(define-syntax name transformer)", 2, 2, ROLE_DEFINE_MACRO,
     .make_macro = make_syntax_macro},
    {"define-macro", "(define-macro (name parameter ...) body ...)", 2, ANY_NUMBER,
     ROLE_DEFINE_MACRO, .make_macro = make_procedure_macro},
    {"let-syntax", "(let-syntax ((name transformer) ...) body ...)", 2, ANY_NUMBER,
     .expand = expand_let_syntax},
    {"letrec-syntax", "(letrec-syntax ((name transformer) ...) body ...)", 2, ANY_NUMBER,
     .expand = expand_letrec_syntax},
    {.name = "syntax-rules", .usage = "as the transformer of a macro", .max_count = ANY_NUMBER},
    {.name = "_", .usage = "in a pattern of syntax-rules"},
    {.name = "...", .usage = "in a pattern or a template of syntax-rules"},
    {"syntax-error", "(syntax-error message irritant ...)", 1, ANY_NUMBER,
     .rewrite = report_syntax_error},
    {0},
};
