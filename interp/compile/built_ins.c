/* Each kind of environment is defined by its Loader. The system environment's loader makes a
 * built-in on first use. The other loaders copy from the system environment. */
#include "interp/compile/built_ins.h"

#include "interp/compile/generate.h"
#include "interp/compile/library_forms.h"
#include "interp/object/allocate.h"
#include "interp/object/primitive.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/expand.h"
#include "interp/syntax/library.h"
#include "interp/syntax/macro.h"
#include "interp/syntax/specials.h"

static Cell *make_built_in(Context *cx, Value name, Value value) {
    Cell *cell = make_cell(cx, name);
    cell->value = value;
    cell->built_in = true;
    return cell;
}

static Value compile_definition(Context *cx, Value system, Value name, Value datum) {
    Expander *ex = expander_create(cx, system, NULL);
    const Form form = expander_start(ex, datum, (Position){0});
    const Special *special = special_of(ex, form);
    if (special == NULL || special->role == ROLE_EXPRESSION) {
        syntax_error(ex, form, "the built-in library may hold only definitions, not");
    }
    const Use use = parse_use(ex, special, form);
    if (special->role == ROLE_DEFINE_MACRO) {
        return special->make_macro(ex, &use);
    }
    const Definition definition = parse_definition(ex, &use);
    if (is_symbol(definition.value.datum)) {
        return environment_meaning(cx, system, definition.value.datum);
    }
    /* Bound first, because the procedures that it mentions may mention it. */
    Cell *cell = make_built_in(cx, name, UNBOUND);
    environment_bind(cx, system, name, object_value(cell));
    Node *lambda = expand_named(ex, definition.value, name);
    if (lambda->kind != NODE_LAMBDA) {
        syntax_error(ex, form, "a variable of the built-in library must be a procedure:");
    }
    cell->value = generate_closure(cx, lambda, ORIGIN_BUILT_IN);
    return object_value(cell);
}

/* The name's definition in interp/lib/core, or #f. A sequential run prefers %sequential-NAME. */
static Value read_definition(Context *cx, Value name) {
    if (cx->machine->sequential) {
        Buffer *other = scratch_buffer(cx);
        buffer_format(other, "%%sequential-%s", as_symbol(name)->name);
        const Value datum = library_read_definition(cx, intern(cx, buffer_text(other)));
        if (is_pair(datum)) {
            return datum;
        }
    }
    return library_read_definition(cx, name);
}

static Value load_built_in(Context *cx, Value system, Value name) {
    const char *text = as_symbol(name)->name;
    const Special *special = special_named(text);
    if (special == NULL) {
        special = special_in(library_specials, text);
    }
    if (special != NULL) {
        return make_special_macro(cx, special);
    }
    const Primitive *primitive = primitive_named(cx->world, text);
    if (primitive != NULL) {
        return object_value(make_built_in(cx, name, object_value(primitive)));
    }
    const Scratch *mark = cx->scratch;
    const Value datum = read_definition(cx, name);
    const Value meaning = is_pair(datum) ? compile_definition(cx, system, name, datum) : datum;
    scratch_release(cx, mark);
    return meaning;
}

static Value system_meaning(Context *cx, Value name) {
    return environment_find(cx, cx->world->roots[ROOT_SYSTEM_ENVIRONMENT], name);
}

static bool is_private(Value name) {
    return as_symbol(name)->name[0] == '%';
}

static Value load_shipped(Context *cx, Value environment, Value name) {
    (void)environment;
    const Value meaning = system_meaning(cx, name);
    if (!is_cell(meaning)) {
        return meaning;
    }
    const Cell *original = as_cell(meaning);
    if (!original->built_in) {
        return FALSE_VALUE;
    }
    return object_value(make_built_in(cx, name, original->value));
}

static Value load_standard(Context *cx, Value environment, Value name) {
    return is_private(name) ? FALSE_VALUE : load_shipped(cx, environment, name);
}

static Value load_keyword(Context *cx, Value environment, Value name) {
    (void)environment;
    const Value meaning = is_private(name) ? FALSE_VALUE : system_meaning(cx, name);
    return is_macro(meaning) ? meaning : FALSE_VALUE;
}

void prepare_environments(Context *cx) {
    World *world = cx->world;
    if (world->library == NULL) {
        world->library = library_create(cx);
        world->roots[ROOT_SYSTEM_ENVIRONMENT] = make_environment(cx, load_built_in, SEES_ALL);
        world->roots[ROOT_USER_ENVIRONMENT] = make_standard_environment(cx);
    }
}

Value make_standard_environment(Context *cx) {
    return make_environment(cx, load_standard, SEES_ALL);
}

Value make_keyword_environment(Context *cx) {
    return make_environment(cx, load_keyword, SEES_ALL);
}

Value make_shipped_environment(Context *cx) {
    return make_environment(cx, load_shipped, SEES_ALL);
}

Value make_empty_environment(Context *cx) {
    return make_environment(cx, load_standard, SEES_IMPORTS);
}
