/* Machines to and from JSON. Every failure has STATUS_USAGE and names file, line, key and cause. */
#pragma once

#include <jansson.h>

#include "interp/config/machine.h"
#include "support/buffer.h"
#include "support/status.h"

/* Loads a shipped machine by name, or a file, following `extends`. */
bool machine_load(const char *name_or_path, Machine *machine, Problem *problem);

/* The same, and appends to `paths` the path of each file that it read, each followed by a NUL. */
bool machine_load_noting(const char *name_or_path, Machine *machine, Buffer *paths,
                         Problem *problem);

/* Appends the names of the shipped machines, separated by '|'. */
void machine_shipped_names(Buffer *names);

/* Applies one KEY=VALUE, as given to --set. */
bool machine_set(Machine *machine, const char *assignment, Problem *problem);

/* Checks the rules that tie keys together. Call it after the last machine_set. */
bool machine_check(const Machine *machine, Problem *problem);

/* Every key, nested as in a machine file. */
json_t *machine_to_json(const Machine *machine);

/* The inverse of machine_to_json; missing keys get their defaults. `origin` is for messages. */
bool machine_from_json(const json_t *object, const char *origin, Machine *machine,
                       Problem *problem);
