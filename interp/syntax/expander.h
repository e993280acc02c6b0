/* The state of expanding one top-level form, and what every part of the expander needs: taking
 * forms apart with their positions, reporting errors, and keeping within limits.
 * It is all scratch memory, so nothing has to be undone when an error unwinds. */
#pragma once

#include "interp/object/context.h"
#include "interp/syntax/ast.h"
#include "interp/syntax/value_stack.h"
#include "interp/text/index_map.h"
#include "interp/text/reader.h"

/* A piece of code and its source position. Code that a macro made has that of the macro's use. */
typedef struct {
    Value datum;
    Position position;
} Form;

typedef struct {
    const Form *at;
    size_t count;
} Forms;

typedef struct Expander Expander;

/* Makes a closure of a NODE_LAMBDA without free local variables. */
typedef Value (*Generate)(Expander *ex, Node *lambda);

struct Expander {
    Context *cx;
    Value environment;
    Generate generate; /* For the transformers of `define-macro`. */
    Value root;        /* The top-level form. */

    const char *shipped_file; /* The embedded library that the form is from, or NULL. */

    Positions *positions; /* Where the form's pairs were written, as far as that is known. */

    IndexMap *bindings; /* See scope.h. */
    struct Binding *newest_binding;
    size_t scope;
    size_t transformer_scope; /* Variables up to this scope do not exist at expansion time. */

    size_t nesting; /* See enter_level. */
    size_t effort;  /* See count_output. */
};

Expander *expander_create(Context *cx, Value environment, Generate generate);

/* The libraries that come with paisim are written for left to right, whatever the machine says. */
static inline bool is_right_to_left(const Expander *ex) {
    return ex->cx->machine->operand_order == OPERANDS_RIGHT_TO_LEFT && ex->shipped_file == NULL;
}

/* Gives the expander its top-level form. */
Form expander_start(Expander *ex, Value datum, Position position);

/* Raises an ERROR_SYNTAX at the form, which follows the message as its irritant. */
_Noreturn void syntax_error(Expander *ex, Form form, const char *format, ...) PRINTF_LIKE(3);

/* Ends the run at one of the expander's limits, or raises an error if the code is circular. */
_Noreturn void stop_expanding(Expander *ex, Form form, const char *why);

/* Adds one to `nesting`, which the caller restores. This bounds the recursion both of the expander
 * and of whatever walks its nodes. */
void enter_level(Expander *ex, Form form);

/* Counts one node or pair, so that a macro whose output grows without end is stopped. */
void count_output(Expander *ex, Position position);

/* Counts one value that is only looked at, which is much cheaper. */
void count_visit(Expander *ex, Position position);

/* Pairs a datum with its own position if that is known, and otherwise with `outer`. */
Form locate(const Expander *ex, Value datum, Position outer);

/* The same for the car of a pair. An atom's position is known only through its pair. */
Form form_in(const Expander *ex, Value pair, Position outer);

/* The elements of a list that may be dotted. What follows its last pair goes to `tail`. */
Forms split_dotted(Expander *ex, Form list, Form *tail);

/* False if it is not a proper list. */
bool split_list(Expander *ex, Form list, Forms *items);

Forms split_vector(Expander *ex, Form vector);

static inline Forms forms_from(Forms forms, size_t start) {
    return (Forms){forms.at + start, forms.count - start};
}

/* Says that the car of the new pair `copy` was written where that of `original` was. */
void copy_position(Expander *ex, Value copy, Value original);
