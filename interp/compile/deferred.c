/* The expander's table of positions is keyed by address, so it would not survive a collection. A
 * deferred form keeps the pairs in a vector that the collector updates, and so can rebuild the
 * table when it is compiled. */
#include "interp/compile/deferred.h"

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
} DeferredForm;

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

Value defer_form(Expander *ex, Form form) {
    DeferredForm *deferred = NEW_OBJECT(ex->cx, TYPE_SOURCE, DeferredForm, datum);
    deferred->position = form.position;
    deferred->nesting = ex->nesting;
    deferred->shipped_file = ex->shipped_file;
    deferred->datum = form.datum;
    deferred->positions = save_positions(ex, form.datum);
    return object_value(deferred);
}

Value deferred_datum(Value deferred) {
    return ((const DeferredForm *)as_object(deferred))->datum;
}

Form resume_form(Expander *ex, Value deferred) {
    const DeferredForm *form = as_object(deferred);
    const Value pairs = car(form->positions);
    const PairPositions *saved = (const void *)as_bytevector(cdr(form->positions))->bytes;
    for (size_t i = 0; i < vector_length(pairs); i++) {
        positions_add(ex->positions, as_vector(pairs)->items[i], saved[i].list, saved[i].car);
    }
    ex->nesting = form->nesting;
    ex->shipped_file = form->shipped_file;
    return expander_start(ex, form->datum, form->position);
}
