#include "interp/compile/parts.h"

#include "interp/object/allocate.h"

/* A TYPE_SOURCE. */
typedef struct {
    Header header;
    Position position;
    size_t nesting;
    const char *shipped_file;
    Value datum;
    Value places; /* From save_places. */
} Part;

Value make_part(Expander *ex, Form form) {
    Part *part = NEW_OBJECT(ex->cx, TYPE_SOURCE, Part, datum);
    part->position = form.position;
    part->nesting = ex->nesting;
    part->shipped_file = ex->shipped_file;
    part->datum = form.datum;
    part->places = save_places(ex, form.datum);
    return object_value(part);
}

Value part_datum(Value part) {
    return ((const Part *)as_object(part))->datum;
}

Form resume_part(Expander *ex, Value part) {
    const Part *saved = as_object(part);
    ex->nesting = saved->nesting;
    ex->shipped_file = saved->shipped_file;
    restore_places(ex, saved->places);
    return expander_start(ex, saved->datum, saved->position);
}
