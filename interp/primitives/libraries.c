/* The primitives beneath `import` and `environment` (interp/lib/core/libraries.scm). */
#include "interp/compile/built_ins.h"
#include "interp/compile/imports.h"
#include "interp/compile/toplevel.h"
#include "interp/primitives/tables.h"
#include "interp/syntax/datum.h"

static Declaration *declaration(Value library) {
    return as_object(library);
}

static Value library_of(Context *cx, Arguments args) {
    enter_compiler(cx);
    return leave_compiler(cx, object_value(library_of_import_set(cx, force_datum(cx, args.at[0]))));
}

static Value library_name(Context *cx, Arguments args) {
    (void)cx;
    return declaration(args.at[0])->name;
}

/* #f for a shipped library that only lists built-in names. */
static Value library_body(Context *cx, Arguments args) {
    (void)cx;
    const Declaration *library = declaration(args.at[0]);
    return library->shipped && library->body == NIL ? FALSE_VALUE : library->body;
}

/* Each importer offers a promise to run the library's body. All get the first one offered, so
 * the body runs once. */
static Value library_instance(Context *cx, Arguments args) {
    Declaration *library = declaration(args.at[0]);
    enter_compiler(cx);
    if (library->instance == FALSE_VALUE) {
        library->instance = args.at[1];
    }
    return leave_compiler(cx, library->instance);
}

static Value body_environment(Context *cx, Arguments args) {
    enter_compiler(cx);
    return leave_compiler(cx, make_body_environment(cx, declaration(args.at[0])));
}

static Value bind_imports(Context *cx, Arguments args) {
    enter_compiler(cx);
    const Value set = force_datum(cx, args.at[1]);
    bind_import_set(cx, args.at[0], set, declaration(args.at[2]), args.at[3]);
    return leave_compiler(cx, UNSPECIFIED);
}

static Value empty_environment(Context *cx, Arguments args) {
    (void)args;
    enter_compiler(cx);
    return leave_compiler(cx, make_empty_environment(cx));
}

static Value features(Context *cx, Arguments args) {
    (void)args;
    return feature_list(cx);
}

const Primitive libraries_primitives[] = {
    PRIMITIVE("%library-of", "a", library_of),
    PRIMITIVE("%library-name", "a", library_name),
    PRIMITIVE("%library-body", "a", library_body),
    PRIMITIVE("%library-instance", "a_", library_instance),
    PRIMITIVE("%body-environment", "a", body_environment),
    PRIMITIVE("%bind-imports", "Gaaa", bind_imports),
    PRIMITIVE("%empty-environment", "", empty_environment),
    PRIMITIVE("features", "", features),
    END_OF_PRIMITIVES,
};
