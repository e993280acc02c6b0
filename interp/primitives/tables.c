/* The list of all tables, made from tables.def. */
#include "interp/primitives/tables.h"

const Primitive *const primitive_tables[] = {
#define TABLE(name) name,
#include "interp/primitives/tables.def"
#undef TABLE
    NULL,
};
