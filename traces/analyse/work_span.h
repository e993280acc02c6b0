/* The two figures that bound a program's speedup: no machine of P CEs runs it faster than
 * max(work / P, span). Both count only the cycles spent on the program itself, which are the
 * categories work and memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/status.h"

/* Of the part that `measure` covers, if there is one, and otherwise of the whole run. Fails with
 * STATUS_USAGE if the trace is truncated or corrupt. */
bool trace_work_and_span(const char *path, int64_t *work, int64_t *span, Problem *problem);
