/* A library's key is its stem: (srfi 1) is "srfi/1". The stem also names its file. */
#include "interp/compile/registry.h"

#include <inttypes.h>
#include <string.h>

#include "interp/compile/inclusion.h"
#include "interp/io/host.h"
#include "interp/object/allocate.h"
#include "interp/object/scratch.h"
#include "interp/object/symbols.h"
#include "interp/syntax/environment.h"
#include "interp/syntax/identifier.h"
#include "interp/syntax/scope.h"
#include "support/embedded.h"
#include "support/memory.h"

/* No feature describes the host, so a program behaves the same on every host. */
static const char *const features[] = {
    "r7rs",    "exact-closed", "ratios",   "ieee-float", "full-unicode", "paisim",  "pailisp",
    "srfi-0",  "srfi-1",       "srfi-6",   "srfi-8",     "srfi-9",       "srfi-11", "srfi-16",
    "srfi-18", "srfi-23",      "srfi-30",  "srfi-34",    "srfi-39",      "srfi-62", "srfi-69",
    "srfi-87", "srfi-98",      "srfi-230", "threads",
};

bool is_named(Value datum, const char *name) {
    return is_identifier(datum) && strcmp(identifier_name(datum), name) == 0;
}

_Noreturn static void refuse_name(Expander *ex, Form name) {
    syntax_error(ex, name, "expected a library name such as (scheme base), got");
}

const char *library_stem(Expander *ex, Form name) {
    Forms words;
    if (!split_list(ex, name, &words) || words.count == 0) {
        refuse_name(ex, name);
    }
    Buffer *stem = scratch_buffer(ex->cx);
    for (size_t i = 0; i < words.count; i++) {
        const Value word = words.at[i].datum;
        buffer_append_text(stem, i > 0 ? "/" : "");
        if (is_identifier(word)) {
            buffer_append_text(stem, identifier_name(word));
        } else if (is_fixnum(word) && fixnum_value(word) >= 0) {
            buffer_format(stem, "%" PRId64, fixnum_value(word));
        } else {
            refuse_name(ex, name);
        }
    }
    return buffer_text(stem);
}

/* An environment serves as the table from stems to declarations. */
static Value declarations(Context *cx) {
    Value *root = &cx->world->roots[ROOT_LIBRARIES];
    if (*root == FALSE_VALUE) {
        *root = make_environment(cx, NULL, SEES_IMPORTS);
    }
    return *root;
}

void declare_library(Context *cx, const char *stem, const Declaration *declaration) {
    const Value table = declarations(cx);
    environment_bind(cx, table, intern(cx, stem), object_value(declaration));
}

Declaration *declared_library(Context *cx, const char *stem) {
    const Value table = declarations(cx);
    const Value declaration = environment_own(table, intern(cx, stem));
    return declaration != FALSE_VALUE ? as_object(declaration) : NULL;
}

LibraryFile find_library_file(Context *cx, const char *stem) {
    static const char *const extensions[] = {"sld", "scm"};
    Buffer *shipped = scratch_buffer(cx);
    buffer_format(shipped, "interp/lib/%s.scm", stem);
    const EmbeddedFile *file = embedded_file(buffer_text(shipped));
    if (file != NULL && strncmp(stem, "core/", strlen("core/")) != 0) {
        return (LibraryFile){file->path, true};
    }
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        Buffer *name = scratch_buffer(cx);
        buffer_format(name, "%s.%s", stem, extensions[i]);
        const char *path = path_beside(cx, cx->world->invocation.name, buffer_text(name));
        if (ask_host(cx, ASK_EXISTS, path).ok) {
            return (LibraryFile){path, false};
        }
    }
    return (LibraryFile){0};
}

/* A program that depends on the order of operands can test for this feature. */
static const char right_to_left[] = "right-to-left";

Value feature_list(Context *cx) {
    const bool reversed = cx->machine->operand_order == OPERANDS_RIGHT_TO_LEFT;
    Value list = reversed ? cons(cx, intern(cx, right_to_left), NIL) : NIL;
    for (size_t i = COUNT_OF(features); i > 0; i--) {
        list = cons(cx, intern(cx, features[i - 1]), list);
    }
    return list;
}

static bool has_feature(const Expander *ex, Value identifier) {
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        if (is_named(identifier, features[i])) {
            return true;
        }
    }
    return is_right_to_left(ex) && is_named(identifier, right_to_left);
}

static bool is_met(Expander *ex, const Use *use, Form requirement) {
    if (is_identifier(requirement.datum)) {
        return has_feature(ex, requirement.datum);
    }
    const char *what = "a feature, (library name), (and ...), (or ...) or (not requirement)";
    const Forms items = expect_list(ex, use, what, requirement, 1, ANY_NUMBER);
    const Value head = items.at[0].datum;
    if (is_named(head, "library") && items.count == 2) {
        const char *stem = library_stem(ex, items.at[1]);
        return declared_library(ex->cx, stem) != NULL ||
               find_library_file(ex->cx, stem).path != NULL;
    }
    const bool negates = is_named(head, "not") && items.count == 2;
    if (!negates && !is_named(head, "and") && !is_named(head, "or")) {
        expected(ex, use, what, requirement);
    }
    enter_level(ex, requirement);
    size_t met = 0;
    for (size_t i = 1; i < items.count; i++) {
        met += is_met(ex, use, items.at[i]);
    }
    ex->nesting--;
    if (negates) {
        return met == 0;
    }
    return is_named(head, "or") ? met > 0 : met == items.count - 1;
}

/* The declarations of a library are in no environment, so there it goes by its spelling. */
static bool is_else(const Expander *ex, Value datum) {
    return is_named(datum, "else") ||
           (ex->environment != FALSE_VALUE && is_keyword(ex, datum, "else"));
}

Value choose_by_features(Expander *ex, const Use *use) {
    for (size_t i = 0; i < use->operands.count; i++) {
        const Form clause = use->operands.at[i];
        const char *what = "a clause (requirement form ...)";
        const Form requirement = expect_list(ex, use, what, clause, 1, ANY_NUMBER).at[0];
        if (is_else(ex, requirement.datum) || is_met(ex, use, requirement)) {
            return cdr(clause.datum);
        }
    }
    return NIL;
}
