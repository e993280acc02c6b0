/* An import set is evaluated from the inside out: start with all the library's exports, and let
 * each modifier drop or rename some. */
#include "interp/compile/imports.h"

#include "interp/compile/built_ins.h"
#include "interp/compile/deferred.h"
#include "interp/compile/library_forms.h"
#include "interp/compile/prescan.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/environment.h"
#include "interp/text/stack.h"

typedef struct {
    Value exported_as; /* Its name before the current modifier. */
    Value name;        /* Its name after it, or #f if it is left out. */
    Value inner;       /* Its name inside the library. */
    bool listed;       /* The current `only` or `except` names it. */
} Import;

typedef struct {
    Import *at;
    size_t count;
} Imports;

/* Tells (only (a b) x) from a library named (only x): no element of a library's name is a list. */
static bool is_modified(Value set) {
    return is_pair(second_of(set));
}

Declaration *library_of_import_set(Context *cx, Value set) {
    Expander *ex = expander_create(cx, FALSE_VALUE, NULL);
    Form form = expander_start(ex, set, (Position){0});
    for (; is_modified(form.datum); form.datum = second_of(form.datum)) {
        enter_level(ex, form);
    }
    return require_library(ex, form);
}

Value make_body_environment(Context *cx, const Declaration *library) {
    const Value environment =
        library->shipped ? make_shipped_environment(cx) : make_standard_environment(cx);
    Buffer *forms = scratch_buffer(cx);
    for (Value rest = library->body; rest != NIL; rest = cdr(rest)) {
        push_value(forms, deferred_datum(car(rest)));
    }
    prescan_forms(cx, values_as_list(cx, forms), environment);
    return environment;
}

static Import *find_import(Expander *ex, const Use *use, Imports imports, Form name) {
    expect_name(ex, use, name);
    for (size_t i = 0; i < imports.count; i++) {
        if (imports.at[i].exported_as == name.datum) {
            return &imports.at[i];
        }
    }
    const Value irritants = cons(ex->cx, use->operands.at[0].datum, NIL);
    raise_at(ex->cx, ERROR_SYNTAX, name.position, irritants, "import: there is no %s in",
             as_symbol(name.datum)->name);
}

static void select_names(Expander *ex, const Use *use, Imports imports, bool keep_listed) {
    for (size_t i = 1; i < use->operands.count; i++) {
        find_import(ex, use, imports, use->operands.at[i])->listed = true;
    }
    for (size_t i = 0; i < imports.count; i++) {
        if (imports.at[i].listed != keep_listed) {
            imports.at[i].name = FALSE_VALUE;
        }
    }
}

static void prefix_names(Expander *ex, const Use *use, Imports imports) {
    const Symbol *prefix = as_symbol(expect_name(ex, use, use->operands.at[1]));
    Buffer *text = scratch_buffer(ex->cx);
    for (size_t i = 0; i < imports.count; i++) {
        const Symbol *name = as_symbol(imports.at[i].name);
        text->length = 0;
        buffer_append(text, prefix->name, prefix->length);
        buffer_append(text, name->name, name->length);
        imports.at[i].name = intern_bytes(ex->cx, buffer_text(text), text->length);
    }
}

static void rename_names(Expander *ex, const Use *use, Imports imports) {
    for (size_t i = 1; i < use->operands.count; i++) {
        const Forms names = expect_list(ex, use, "(old new)", use->operands.at[i], 2, 2);
        find_import(ex, use, imports, names.at[0])->name = expect_name(ex, use, names.at[1]);
    }
}

/* Drops what was left out, and makes the new names those that the next modifier sees. */
static Imports commit_names(Imports imports) {
    size_t kept = 0;
    for (size_t i = 0; i < imports.count; i++) {
        const Import each = imports.at[i];
        if (each.name != FALSE_VALUE) {
            imports.at[kept++] = (Import){each.name, each.name, each.inner, false};
        }
    }
    return (Imports){imports.at, kept};
}

static Imports all_exports(Context *cx, const Declaration *library) {
    Buffer *all = scratch_buffer(cx);
    for (Value rest = library->exports; rest != NIL; rest = cdr(rest)) {
        STACK_PUSH(all, Import, car(car(rest)), car(car(rest)), cdr(car(rest)), false);
    }
    return (Imports){(Import *)(void *)all->bytes, STACK_COUNT(all, Import)};
}

static Imports imports_of(Expander *ex, Form set, const Declaration *library) {
    if (!is_modified(set.datum)) {
        return all_exports(ex->cx, library);
    }
    enter_level(ex, set);
    const Use use = parse_use(ex, special_in(library_specials, "import"), set);
    if (use.operands.count == 0) {
        malformed(ex, &use); /* Another process has changed the list meanwhile. */
    }
    const Imports imports = imports_of(ex, use.operands.at[0], library);
    const Value head = car(set.datum);
    if (is_named(head, "only") || is_named(head, "except")) {
        select_names(ex, &use, imports, is_named(head, "only"));
    } else if (is_named(head, "prefix") && use.operands.count == 2) {
        prefix_names(ex, &use, imports);
    } else if (is_named(head, "rename")) {
        rename_names(ex, &use, imports);
    } else {
        expected(ex, &use, "a library name, only, except, rename or (prefix library name)", set);
    }
    return commit_names(imports);
}

static Value exported_meaning(Context *cx, const Declaration *library, Value instance, Value name) {
    const Value meaning = environment_find(cx, instance, name);
    if (meaning == FALSE_VALUE || (is_cell(meaning) && as_cell(meaning)->value == UNBOUND)) {
        raise_at(cx, ERROR_SYNTAX, (Position){0}, cons(cx, library->name, NIL),
                 "import: %s is exported but never defined by", as_symbol(name)->name);
    }
    return meaning;
}

void bind_import_set(Context *cx, Value environment, Value set, const Declaration *library,
                     Value instance) {
    Expander *ex = expander_create(cx, FALSE_VALUE, NULL);
    Imports imports = imports_of(ex, expander_start(ex, set, (Position){0}), library);
    /* All are checked before any is bound. */
    for (size_t i = 0; instance != FALSE_VALUE && i < imports.count; i++) {
        imports.at[i].inner = exported_meaning(cx, library, instance, imports.at[i].inner);
    }
    for (size_t i = 0; i < imports.count; i++) {
        environment_import(cx, environment, imports.at[i].name, imports.at[i].inner);
    }
}
