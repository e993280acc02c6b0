/* All that the viewer shows of a trace, as the JSON that script/data.js describes. */
#pragma once

#include <jansson.h>

#include "support/status.h"
#include "traces/model/trace_model.h"

/* Reads the cycles of `range`, both ends included. The scene's "analysis" is of the whole trace. A
 * truncated trace is no failure. */
json_t *scene_read(const char *path, CycleRange range, Problem *problem);
