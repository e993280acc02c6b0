/* Errors, limits and source positions. A macro may expand without end, so the depth of nesting and
 * the total effort are both bounded. */
#include "interp/syntax/expander.h"

#include <stdarg.h>
#include <stdio.h>

#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/syntax/datum.h"
#include "interp/syntax/identifier.h"

enum {
    MAX_NESTING = 10000,
    OUTPUT_EFFORT = 4,
    MAX_EFFORT = 4000000 * OUTPUT_EFFORT,
};

Expander *expander_create(Context *cx, Value environment, Generate generate) {
    Expander *ex = scratch_allocate(cx, sizeof *ex);
    ex->cx = cx;
    ex->environment = environment;
    ex->generate = generate;
    ex->positions = positions_create(cx);
    ex->bindings = index_map_create(cx);
    return ex;
}

Form expander_start(Expander *ex, Value datum, Position position) {
    ex->root = datum;
    return locate(ex, datum, position);
}

/* ---- Errors and limits ---- */

void syntax_error(Expander *ex, Form form, const char *format, ...) {
    char message[PROBLEM_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const Value irritants = cons(ex->cx, strip_aliases(ex->cx, form.datum), NIL);
    raise_at(ex->cx, ERROR_SYNTAX, form.position, irritants, "%s", message);
}

_Noreturn static void refuse_circular(Expander *ex, Form form) {
    raise_at(ex->cx, ERROR_SYNTAX, form.position, NIL, "code is circular; only quoted data may be");
}

void stop_expanding(Expander *ex, Form form, const char *why) {
    if (is_circular(ex->cx, ex->root)) {
        refuse_circular(ex, form);
    }
    const Position at = form.position;
    if (at.file == NULL) {
        stop_at_limit(ex->cx, "%s", why);
    }
    stop_at_limit(ex->cx, "%s:%u:%u: %s", at.file, at.line, at.column, why);
}

void enter_level(Expander *ex, Form form) {
    ex->nesting++;
    if (ex->nesting > MAX_NESTING) {
        stop_expanding(ex, form,
                       "code is nested more than 10000 deep, or a macro expands without end");
    }
}

static void spend_effort(Expander *ex, Position position, size_t effort) {
    ex->effort += effort;
    if (ex->effort > MAX_EFFORT) {
        stop_expanding(ex, (Form){NIL, position},
                       "a form is too large after macro expansion, or a macro expands without end");
    }
}

void count_output(Expander *ex, Position position) {
    spend_effort(ex, position, OUTPUT_EFFORT);
}

void count_visit(Expander *ex, Position position) {
    spend_effort(ex, position, 1);
}

/* ---- Positions ---- */

static Position known_or(Position position, Position outer) {
    return position.file != NULL ? position : outer;
}

Form locate(const Expander *ex, Value datum, Position outer) {
    return (Form){datum,
                  is_pair(datum) ? known_or(position_of_list(ex->positions, datum), outer) : outer};
}

Form form_in(const Expander *ex, Value pair, Position outer) {
    return locate(ex, car(pair), known_or(position_of_car(ex->positions, pair), outer));
}

void copy_position(Expander *ex, Value copy, Value original) {
    const Position position = position_of_car(ex->positions, original);
    if (position.file != NULL) {
        positions_add(ex->positions, copy, (Position){0}, position);
    }
}

/* ---- Taking forms apart ---- */

Forms split_dotted(Expander *ex, Form list, Form *tail) {
    const size_t most = count_pairs(list.datum);
    if (most == SIZE_MAX) {
        refuse_circular(ex, list);
    }
    Form *items = scratch_allocate(ex->cx, most * sizeof *items);
    size_t count = 0;
    Value rest = list.datum;
    for (; count < most && is_pair(rest); rest = cdr(rest)) {
        items[count++] = form_in(ex, rest, list.position);
    }
    *tail = (Form){rest, list.position};
    return (Forms){items, count};
}

bool split_list(Expander *ex, Form list, Forms *items) {
    Form tail;
    *items = split_dotted(ex, list, &tail);
    return tail.datum == NIL;
}

Forms split_vector(Expander *ex, Form vector) {
    const size_t count = vector_length(vector.datum);
    Form *items = scratch_allocate(ex->cx, count * sizeof *items);
    for (size_t i = 0; i < count; i++) {
        items[i] = locate(ex, load_acquire(&as_vector(vector.datum)->items[i]), vector.position);
    }
    return (Forms){items, count};
}
