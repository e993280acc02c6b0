/* A machine's keys as one flat table, for showing and comparing. They stay JSON because plots/
 * knows none of them: a new machine key needs no edit here. */
#pragma once

#include "support/pool.h"

/* An object from each dotted key to its value as a string, in which 8 and 8.0 are the same. */
json_t *flat_machine(Pool *pool, json_t *machine);
