/* The step of loading a machine that machine_json.c does for machine_file.c. */
#pragma once

#include "interp/config/machine.h"
#include "support/json_file.h"

/* Sets every key that the file gives, and skips "extends". `origin` is for messages. */
bool machine_apply_json(const JsonFile *file, const char *origin, Machine *machine,
                        Problem *problem);
