/* The first line of a trace. It does not depend on the host, or on which simulated engine ran. */
#pragma once

#include "interp/run.h"

/* All that it takes to run the program again, but for its input, which comes in events. */
json_t *trace_header(const RunRequest *request);
