/* Kills a process and, if `scheduler.kill` is `descendants`, the operands that it has started. */
#pragma once

#include "interp/runtime/runtime.h"

/* In an ordered operation. `by` is the id of the process that brings it about. */
void kill_with_descendants(Worker *worker, Process *process, int64_t by);
