/* Prints atoms: the values that have no other values inside them to print. */
#pragma once

#include "interp/object/context.h"

/* With `readably`, as `write` has it; otherwise as `display` does. A string or bytevector is left
 * unfinished once `out` is longer than `max_length`. */
void print_atom(Context *cx, Buffer *out, Value value, bool readably, size_t max_length);
