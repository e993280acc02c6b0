#include "interp/compile/parts.h"

#include "interp/object/scratch.h"
#include "interp/syntax/datum.h"

/* A TYPE_SOURCE. */
typedef struct {
    Header header;
    Position position;
    size_t nesting;
    const char *shipped_file;
    Value datum;
    Value positions; /* (a vector of the datum's pairs . a bytevector of their PairPositions) */
} Part;

typedef struct {
    Position list;
    Position car;
} PairPositions;

static Value save_positions(Expander *ex, Value datum) {
    const Scratch *mark = ex->cx->scratch;
    const Value pairs = values_as_vector(ex->cx, pairs_within(ex->cx, datum));
    const Value bytes = make_bytevector(ex->cx, vector_length(pairs) * sizeof(PairPositions));
    PairPositions *saved = (void *)as_bytevector(bytes)->bytes;
    for (size_t i = 0; i < vector_length(pairs); i++) {
        saved[i].list = position_of_list(ex->positions, as_vector(pairs)->items[i]);
        saved[i].car = position_of_car(ex->positions, as_vector(pairs)->items[i]);
    }
    scratch_release(ex->cx, mark);
    return cons(ex->cx, pairs, bytes);
}

Value make_part(Expander *ex, Form form) {
    Part *part = NEW_OBJECT(ex->cx, TYPE_SOURCE, Part, datum);
    part->position = form.position;
    part->nesting = ex->nesting;
    part->shipped_file = ex->shipped_file;
    part->datum = form.datum;
    part->positions = save_positions(ex, form.datum);
    return object_value(part);
}

Value part_datum(Value part) {
    return ((const Part *)as_object(part))->datum;
}

Form resume_part(Expander *ex, Value part) {
    const Part *form = as_object(part);
    const Value pairs = car(form->positions);
    const PairPositions *saved = (const void *)as_bytevector(cdr(form->positions))->bytes;
    for (size_t i = 0; i < vector_length(pairs); i++) {
        positions_add(ex->positions, as_vector(pairs)->items[i], saved[i].list, saved[i].car);
    }
    ex->nesting = form->nesting;
    ex->shipped_file = form->shipped_file;
    return expander_start(ex, form->datum, form->position);
}
