/* Finding a special form by name, and the checks of syntax that all special forms share. */
#include "interp/syntax/specials.h"

#include <string.h>

#include "interp/syntax/identifier.h"
#include "interp/syntax/scope.h"
#include "support/memory.h"

static const Special *const tables[] = {
    core_specials,       binding_specials, conditional_specials,
    quasiquote_specials, macro_specials,   record_specials,
};

const Special *special_in(const Special *table, const char *name) {
    for (const Special *row = table; row->name != NULL; row++) {
        if (strcmp(row->name, name) == 0) {
            return row;
        }
    }
    return NULL;
}

const Special *special_named(const char *name) {
    const Special *special = NULL;
    for (size_t i = 0; special == NULL && i < COUNT_OF(tables); i++) {
        special = special_in(tables[i], name);
    }
    return special;
}

Use parse_use(Expander *ex, const Special *special, Form form) {
    Use use = {.special = special, .form = form};
    const Forms items =
        expect_list(ex, &use, special->usage, form, 1 + special->min_count, ANY_NUMBER);
    use.operands = forms_from(items, 1);
    if (use.operands.count > special->max_count) {
        malformed(ex, &use);
    }
    return use;
}

void expected(Expander *ex, const Use *use, const char *what, Form got) {
    syntax_error(ex, got, "%s: expected %s, got", use->special->name, what);
}

void malformed(Expander *ex, const Use *use) {
    expected(ex, use, use->special->usage, use->form);
}

Forms expect_list(Expander *ex, const Use *use, const char *what, Form list, size_t min_count,
                  size_t max_count) {
    Forms items;
    if (!split_list(ex, list, &items) || items.count < min_count || items.count > max_count) {
        expected(ex, use, what, list);
    }
    return items;
}

Value expect_name(Expander *ex, const Use *use, Form name) {
    if (!is_identifier(name.datum)) {
        expected(ex, use, "a name", name);
    }
    return name.datum;
}

Value expect_new_name(Expander *ex, const Use *use, Form name) {
    if (bound_here(ex, expect_name(ex, use, name)) != NULL) {
        syntax_error(ex, name, "%s: a name is bound twice:", use->special->name);
    }
    return name.datum;
}
