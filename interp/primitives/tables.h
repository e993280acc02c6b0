/* Each file of this folder ends with a table of the primitives that it implements. A new
 * primitive is a function and a row there; a new file also needs a line in tables.def.
 * interp/object/primitive.h explains the rows, and interp/object/context.h the rules that a
 * primitive must follow. */
#pragma once

#include "interp/object/primitive.h"

#define TABLE(name) extern const Primitive name[];
#include "interp/primitives/tables.def"
#undef TABLE

/* All of them, up to a NULL. */
extern const Primitive *const primitive_tables[];
