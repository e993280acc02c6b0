/* Killing, as far down the family as `scheduler.kill` says. */
#pragma once

#include "interp/runtime/runtime.h"

/* In an ordered operation. `by` is the id of the process that brings it about. */
void kill_with_descendants(Worker *worker, Process *process, int64_t by);
