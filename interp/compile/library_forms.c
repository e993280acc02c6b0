/* `define-library` only records a Declaration. `import` becomes a call of %import, which runs the
 * library's body at run time; see interp/lib/core/libraries.scm. */
#include "interp/compile/library_forms.h"

#include "interp/compile/deferred.h"
#include "interp/compile/inclusion.h"
#include "interp/compile/prescan.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/nodes.h"

/* What the declarations of a library have given so far. */
typedef struct {
    Expander *ex;
    const Use *use;
    Buffer *exports;
    Buffer *imports; /* These two hold deferred forms. */
    Buffer *body;
} LibraryBuilder;

static Forms forms_of(Expander *ex, Value list, Position position) {
    Form tail;
    return split_dotted(ex, (Form){list, position}, &tail);
}

static void add_export(const LibraryBuilder *builder, Form form) {
    Expander *ex = builder->ex;
    Form inner = form;
    Form outer = form;
    if (!is_identifier(form.datum)) {
        const char *what = "a name or (rename inner outer) to export";
        const Forms items = expect_list(ex, builder->use, what, form, 3, 3);
        if (!is_named(items.at[0].datum, "rename")) {
            expected(ex, builder->use, what, form);
        }
        inner = items.at[1];
        outer = items.at[2];
    }
    const Value outer_name = identifier_symbol(expect_name(ex, builder->use, outer));
    const Value inner_name = identifier_symbol(expect_name(ex, builder->use, inner));
    push_value(builder->exports, cons(ex->cx, outer_name, inner_name));
}

static void add_to_body(const LibraryBuilder *builder, Value list, Position position) {
    const Forms forms = forms_of(builder->ex, list, position);
    for (size_t i = 0; i < forms.count; i++) {
        push_value(builder->body, defer_form(builder->ex, forms.at[i]));
    }
}

static void add_declarations(const LibraryBuilder *builder, Forms declarations);

static void add_declaration(const LibraryBuilder *builder, Form form) {
    Expander *ex = builder->ex;
    const char *what = "export, import, begin, include, include-ci, include-library-declarations "
                       "or cond-expand";
    const Forms items = expect_list(ex, builder->use, what, form, 1, ANY_NUMBER);
    const Use use = {builder->use->special, form, forms_from(items, 1)};
    const Value head = items.at[0].datum;
    if (is_named(head, "export")) {
        for (size_t i = 0; i < use.operands.count; i++) {
            add_export(builder, use.operands.at[i]);
        }
    } else if (is_named(head, "import")) {
        const Value import = cons(ex->cx, built_in_identifier(ex->cx, "import"), cdr(form.datum));
        push_value(builder->imports, defer_form(ex, (Form){import, form.position}));
    } else if (is_named(head, "begin")) {
        add_to_body(builder, cdr(form.datum), form.position);
    } else if (is_named(head, "include") || is_named(head, "include-ci")) {
        add_to_body(builder, read_included(ex, &use, is_named(head, "include-ci")), form.position);
    } else if (is_named(head, "include-library-declarations")) {
        add_declarations(builder, forms_of(ex, read_included(ex, &use, false), form.position));
    } else if (is_named(head, "cond-expand")) {
        add_declarations(builder, forms_of(ex, choose_by_features(ex, &use), form.position));
    } else {
        expected(ex, builder->use, what, form);
    }
}

static void add_declarations(const LibraryBuilder *builder, Forms declarations) {
    for (size_t i = 0; i < declarations.count; i++) {
        enter_level(builder->ex, declarations.at[i]);
        add_declaration(builder, declarations.at[i]);
        builder->ex->nesting--;
    }
}

static void define_library(Expander *ex, const Use *use) {
    Context *cx = ex->cx;
    const char *stem = library_stem(ex, use->operands.at[0]);
    LibraryBuilder builder = {.ex = ex, .use = use};
    builder.exports = scratch_buffer(cx);
    builder.imports = scratch_buffer(cx);
    builder.body = scratch_buffer(cx);
    add_declarations(&builder, forms_from(use->operands, 1));
    for (size_t i = 0; i < value_count(builder.body); i++) {
        push_value(builder.imports, values_in(builder.body)[i]);
    }
    Declaration *library = NEW_OBJECT(cx, TYPE_SOURCE, Declaration, name);
    library->shipped = ex->shipped_file != NULL;
    library->name = strip_aliases(cx, use->operands.at[0].datum);
    library->exports = values_as_list(cx, builder.exports);
    library->body = values_as_list(cx, builder.imports);
    library->instance = FALSE_VALUE;
    declare_library(cx, stem, library);
}

static void declare_from_file(Context *cx, LibraryFile file, Position wanted_at) {
    Expander *ex = expander_create(cx, FALSE_VALUE, NULL);
    ex->shipped_file = file.shipped ? file.path : NULL;
    const Form all = expander_start(ex, read_forms(ex, file.path, wanted_at), (Position){0});
    const Forms forms = forms_of(ex, all.datum, all.position);
    for (size_t i = 0; i < forms.count; i++) {
        const Form form = forms.at[i];
        if (!is_pair(form.datum) || !is_named(car(form.datum), "define-library")) {
            syntax_error(ex, form, "a library's file may hold only define-library, not");
        }
        const Use use = parse_use(ex, special_in(library_specials, "define-library"), form);
        define_library(ex, &use);
    }
}

Declaration *require_library(Expander *ex, Form name) {
    const char *stem = library_stem(ex, name);
    Declaration *library = declared_library(ex->cx, stem);
    if (library != NULL) {
        return library;
    }
    const LibraryFile file = find_library_file(ex->cx, stem);
    if (file.path == NULL) {
        syntax_error(
            ex, name,
            "import: there is no %s.sld or %s.scm beside the program, and no built-in library",
            stem, stem);
    }
    declare_from_file(ex->cx, file, name.position);
    library = declared_library(ex->cx, stem);
    if (library == NULL) {
        syntax_error(ex, name, "import: %s does not define the library", file.path);
    }
    return library;
}

static void require_top_level(Expander *ex, const Use *use) {
    if (ex->scope > 0) {
        syntax_error(ex, use->form, "%s: allowed only at top level:", use->special->name);
    }
}

static Node *expand_define_library(Expander *ex, const Use *use) {
    require_top_level(ex, use);
    define_library(ex, use);
    return constant_node(ex, use->form.position, UNSPECIFIED);
}

static Node *expand_import(Expander *ex, const Use *use) {
    require_top_level(ex, use);
    const Position position = use->form.position;
    Node *environment = constant_node(ex, position, ex->environment);
    Node *sets = constant_node(ex, position, strip_aliases(ex->cx, cdr(use->form.datum)));
    return built_in_call(ex, position, "%import", environment, sets);
}

/* Wraps the forms in a `begin`. It prescans them, since the file's prescan could not. */
static Value splice(Expander *ex, Value forms) {
    if (ex->scope == 0) {
        prescan_forms(ex->cx, forms, ex->environment);
    }
    return cons(ex->cx, built_in_identifier(ex->cx, "begin"), forms);
}

static Value rewrite_cond_expand(Expander *ex, const Use *use) {
    return splice(ex, choose_by_features(ex, use));
}

static Value rewrite_include(Expander *ex, const Use *use) {
    return splice(ex, read_included(ex, use, false));
}

static Value rewrite_include_ci(Expander *ex, const Use *use) {
    return splice(ex, read_included(ex, use, true));
}

const Special library_specials[] = {
    {"define-library", "(define-library name declaration ...)", 1, ANY_NUMBER,
     .expand = expand_define_library},
    {"import", "(import library ...)", 0, ANY_NUMBER, .expand = expand_import},
    {"cond-expand", "(cond-expand (requirement form ...) ...)", 0, ANY_NUMBER,
     .rewrite = rewrite_cond_expand},
    {"include", "(include file ...)", 1, ANY_NUMBER, .rewrite = rewrite_include},
    {"include-ci", "(include-ci file ...)", 1, ANY_NUMBER, .rewrite = rewrite_include_ci},
    {0},
};
