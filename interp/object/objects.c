/* The name of each type, for messages and for the printer. */
#include "interp/object/objects.h"

const char *const type_names[TYPE_COUNT] = {
#define TYPE(constant, name) name,
#include "interp/object/types.def"
#undef TYPE
};
