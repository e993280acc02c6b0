/* A setup says how a curve was measured: a flat machine (see flat_machine.h), with keys such as
 * "model" and "timing" added. Comparing setups gives the names in a legend. */
#pragma once

#include "support/pool.h"

/* Leaves out the number of CEs, which varies along a curve. */
json_t *setup_make(Pool *pool, json_t *machine, int64_t model, bool wall_clock);

/* "" when there is no such key. */
const char *setup_value(const json_t *setup, const char *key);

/* Here and below, `setups` is a JSON array. */
bool setups_agree(const json_t *setups, const char *key);

/* Whether the legend must name the key for `setup`. Machines with different names differ in most
 * keys, so a machine key counts only if it differs between machines of the same name. A key that
 * another model lacks does not count either. */
bool setup_stands_out(const json_t *setups, const json_t *setup, const char *key);
