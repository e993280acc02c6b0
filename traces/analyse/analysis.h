/* Everything that `explain` says about a trace, as the JSON that docs/analysis.md describes. It
 * reads the trace once, in memory that does not grow with its length. */
#pragma once

#include <jansson.h>

#include "support/status.h"

/* NULL on failure. A truncated trace is no failure: the result then has a "warning". */
json_t *analyse_trace(const char *path, Problem *problem);
