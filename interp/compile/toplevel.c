/* The compiler's driver. A form passes through these stages:
 *
 *     text  -- text/reader.c -->  datum  -- syntax/expand.c -->  tree
 *     tree  -- analysis.c, generate.c, emitter.c -->  Code */
#include "interp/compile/toplevel.h"

#include <string.h>

#include "interp/compile/built_ins.h"
#include "interp/compile/deferred.h"
#include "interp/compile/generate.h"
#include "interp/compile/operand_order.h"
#include "interp/compile/prescan.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"

/* A text, and how far it has been compiled. */
typedef struct {
    Header header;
    size_t offset;
    Position position;
    bool fold_case;
    Value text;
} Source;

void enter_compiler(Context *cx) {
    begin_ordered(cx);
    begin_compiling(cx);
    prepare_environments(cx);
}

Value leave_compiler(Context *cx, Value result) {
    end_ordered(cx);
    return result;
}

Value built_in_value(Context *cx, const char *name) {
    ce_begin_ordered(cx->ce);
    begin_compiling(cx);
    prepare_environments(cx);
    const Value system = cx->world->roots[ROOT_SYSTEM_ENVIRONMENT];
    const Value meaning = environment_find(cx, system, intern(cx, name));
    if (!is_cell(meaning) || !as_cell(meaning)->built_in) {
        Problem problem;
        problem_set(&problem, STATUS_HOST, "the built-in library lacks the procedure %s", name);
        stop_run(cx, &problem);
    }
    return leave_compiler(cx, as_cell(meaning)->value);
}

Value interaction_environment(Context *cx) {
    enter_compiler(cx);
    return leave_compiler(cx, cx->world->roots[ROOT_USER_ENVIRONMENT]);
}

static Value generate_thunk(Expander *ex, Node *lambda) {
    if (is_right_to_left(ex)) {
        reverse_operands(ex, lambda);
    }
    return generate_closure(ex->cx, lambda, ORIGIN_PROGRAM);
}

/* Defers the forms of a `begin`, and of any `begin` written directly inside it. */
static void defer_operands(Expander *ex, const Use *use, Buffer *deferred) {
    enter_level(ex, use->form);
    for (size_t i = 0; i < use->operands.count; i++) {
        const Form form = use->operands.at[i];
        const Special *special = special_of(ex, form);
        if (special != NULL && special->role == ROLE_BEGIN) {
            const Use inner = parse_use(ex, special, form);
            defer_operands(ex, &inner, deferred);
        } else {
            push_value(deferred, defer_form(ex, form));
        }
    }
    ex->nesting--;
}

static Node *expand_global_definition(Expander *ex, const Use *use) {
    const Definition definition = parse_definition(ex, use);
    const Value key = global_key(definition.name, ex->environment);
    Cell *cell = environment_define(ex->cx, ex->environment, key);
    Node *node = make_node(ex, NODE_DEFINE, use->form.position, 1);
    node->cell = cell;
    node->children[0] = expand_named(ex, definition.value, definition.name);
    return node;
}

/* A form of a file makes no tail call, so that an error in what it calls can be traced to it. */
static Value compile_expression(Expander *ex, Node *node) {
    if (node->position.file != NULL) {
        Node *let = binding_node(ex, NODE_LET, node->position, 1);
        let->variables[0] = make_variable(ex, intern(ex->cx, "_"));
        let->children[0] = node;
        let->children[1] = local_node(ex, node->position, let->variables[0]);
        node = let;
    }
    return generate_thunk(ex, thunk_node(ex, node));
}

static Value compile_form(Expander *ex, Form form) {
    Context *cx = ex->cx;
    const Special *special = expand_head(ex, &form);
    if (special == NULL || special->role == ROLE_EXPRESSION) {
        return compile_expression(ex, expand(ex, form));
    }
    const Use use = parse_use(ex, special, form);
    if (special->role == ROLE_DEFINE) {
        return generate_thunk(ex, thunk_node(ex, expand_global_definition(ex, &use)));
    }
    if (special->role == ROLE_DEFINE_MACRO) {
        const Value key = global_key(parse_definition(ex, &use).name, ex->environment);
        environment_bind(cx, ex->environment, key, special->make_macro(ex, &use));
        return NIL;
    }
    Buffer *deferred = scratch_buffer(cx);
    defer_operands(ex, &use, deferred);
    return values_as_list(cx, deferred);
}

Value make_source(Context *cx, const char *file, Value text) {
    const size_t bytes = strlen(file) + 1;
    const Position start = {memcpy(allocate_shared(cx, bytes), file, bytes), 1, 1};
    return make_source_at(cx, start, false, text);
}

Value make_source_at(Context *cx, Position position, bool fold_case, Value text) {
    enter_compiler(cx);
    Source *source = NEW_OBJECT(cx, TYPE_SOURCE, Source, text);
    source->position = position;
    source->fold_case = fold_case;
    source->text = text;
    return leave_compiler(cx, object_value(source));
}

static Reader reader_of(const Context *cx, const Source *source) {
    Reader reader = {.text = cx->world->invocation.text,
                     .length = cx->world->invocation.text_length,
                     .offset = source->offset,
                     .position = source->position,
                     .fold_case = source->fold_case};
    if (source->text != FALSE_VALUE) {
        reader.text = (const char *)as_bytevector(source->text)->bytes;
        reader.length = as_bytevector(source->text)->length;
    }
    return reader;
}

void prescan_source(Context *cx, Value source, Value environment) {
    enter_compiler(cx);
    Reader reader = reader_of(cx, as_object(source));
    Buffer *forms = scratch_buffer(cx);
    for (Value datum = read_datum(cx, &reader, NULL); datum != EOF_VALUE;
         datum = read_datum(cx, &reader, NULL)) {
        push_value(forms, datum);
    }
    prescan_forms(cx, values_as_list(cx, forms), environment);
    leave_compiler(cx, UNSPECIFIED);
}

Value compile_next_form(Context *cx, Value source, Value environment) {
    enter_compiler(cx);
    Source *state = as_object(source);
    Reader reader = reader_of(cx, state);
    Expander *ex = expander_create(cx, environment, generate_thunk);
    const Value datum = read_datum(cx, &reader, ex->positions);
    if (datum == EOF_VALUE) {
        return leave_compiler(cx, EOF_VALUE);
    }
    const Value compiled = compile_form(ex, expander_start(ex, datum, reader.datum_position));
    /* The source advances last: if a macro waits for a future, this form is compiled again. */
    state->offset = reader.offset;
    state->position = reader.position;
    state->fold_case = reader.fold_case;
    return leave_compiler(cx, compiled);
}

Value compile_part(Context *cx, Value deferred, Value environment) {
    enter_compiler(cx);
    Expander *ex = expander_create(cx, environment, generate_thunk);
    return leave_compiler(cx, compile_form(ex, resume_form(ex, deferred)));
}

Value compile_datum(Context *cx, Value datum, Value environment) {
    enter_compiler(cx);
    const Value forced = force_datum(cx, datum);
    Expander *ex = expander_create(cx, environment, generate_thunk);
    return leave_compiler(cx, compile_form(ex, expander_start(ex, forced, (Position){0})));
}
