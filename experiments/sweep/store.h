/* What a sweep keeps for resuming and merging: DIR/points/plan.json holds the plan, and
 * DIR/points/KEY.json the outcome of a run. A file is whole or absent, whenever the sweep ends, and
 * several sweeps may share the folder. Failures to write have STATUS_HOST. */
#pragma once

#include "support/pool.h"

/* Makes the folder, and writes the plan. */
bool store_create(Pool *pool, const char *folder, json_t *plan, Problem *problem);

/* `name` is a run's key, or "plan". */
bool store_write(const char *folder, const char *name, json_t *contents, Problem *problem);

/* A new reference, or NULL if the file is absent or damaged. */
json_t *store_read(const char *folder, const char *name);
