/* A machine in JSON as a flat list, for showing and comparing. */
#pragma once

#include <jansson.h>

/* A new object from each dotted key to its value as text, in which 8 and 8.0 are the same. */
json_t *flat_machine(json_t *machine);
