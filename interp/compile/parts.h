/* A part is a form that waits, with its positions, while those before it run: one of a top-level
 * `begin` or of a library's body. It is a heap object. */
#pragma once

#include "interp/syntax/expander.h"

Value make_part(Expander *ex, Form form);

Value part_datum(Value part);

/* Starts a new expander on the part. */
Form resume_part(Expander *ex, Value part);
