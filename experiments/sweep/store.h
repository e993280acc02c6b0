/* What a sweep keeps for resuming and merging: DIR/points/plan.json holds the plan's outline, and
 * DIR/points/KEY.json the outcome of a run. A file is whole or absent, whenever the sweep ends, and
 * several sweeps may share the folder. Failures to write have STATUS_HOST. */
#pragma once

#include <jansson.h>

#include "support/status.h"

/* Makes the folder too. */
bool store_write_outline(const char *folder, const json_t *outline, Problem *problem);

/* NULL on failure, which has STATUS_USAGE. */
json_t *store_read_outline(const char *folder, Problem *problem);

bool store_write_outcome(const char *folder, const char *key, json_t *outcome, Problem *problem);

/* NULL if it is absent or damaged. */
json_t *store_read_outcome(const char *folder, const char *key);
