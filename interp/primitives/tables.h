/* The tables of primitives, each defined at the end of the file that implements them. */
#pragma once

#include "interp/object/primitive.h"

#define TABLE(name) extern const Primitive name[];
#include "interp/primitives/tables.def"
#undef TABLE

/* All of them, up to a NULL. */
extern const Primitive *const primitive_tables[];
