/* Special forms: the syntax that is written in C. Each is one row in its file's table. */
#pragma once

#include "interp/syntax/expander.h"

/* What a form is to a body or to the top level. */
typedef enum {
    ROLE_EXPRESSION,
    ROLE_BEGIN,
    ROLE_DEFINE,
    ROLE_DEFINE_MACRO,
} Role;

typedef struct Special Special;

/* A form that starts with a special's keyword, and has an allowed number of operands. */
typedef struct {
    const Special *special;
    Form form;
    Forms operands;
} Use;

#define ANY_NUMBER SIZE_MAX

struct Special {
    const char *name;
    const char *usage; /* Completes "expected ...". */
    size_t min_count;  /* Of operands. */
    size_t max_count;
    Role role;
    Node *(*expand)(Expander *ex, const Use *use);     /* As an expression. */
    Value (*rewrite)(Expander *ex, const Use *use);    /* Into another form, as a macro does. */
    Value (*make_macro)(Expander *ex, const Use *use); /* For ROLE_DEFINE_MACRO. */
};

/* Each ends with a row that has no name. */
extern const Special core_specials[];
extern const Special binding_specials[];
extern const Special conditional_specials[];
extern const Special quasiquote_specials[];
extern const Special macro_specials[];
extern const Special record_specials[];

/* These return NULL when there is none. The second looks in all of the tables above. */
const Special *special_in(const Special *table, const char *name);
const Special *special_named(const char *name);

Use parse_use(Expander *ex, const Special *special, Form form);

/* As in "let: expected a binding (name value), got x". */
_Noreturn void expected(Expander *ex, const Use *use, const char *what, Form got);

/* The same about the whole form, with its usage. */
_Noreturn void malformed(Expander *ex, const Use *use);

/* These two return what they have checked, or raise an error by `expected`. */
Forms expect_list(Expander *ex, const Use *use, const char *what, Form list, size_t min_count,
                  size_t max_count);
Value expect_name(Expander *ex, const Use *use, Form name);

/* Refuses a name that the innermost scope binds already. */
Value expect_new_name(Expander *ex, const Use *use, Form name);
