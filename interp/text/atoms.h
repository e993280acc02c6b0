/* The text of a value that shows no other values inside it. */
#pragma once

#include "interp/object/context.h"

/* With `readably`, as `write` has it; otherwise as `display` does. A string or bytevector is left
 * unfinished once `out` is longer than `most_length`. */
void print_atom(Context *cx, Buffer *out, Value value, bool readably, size_t most_length);
