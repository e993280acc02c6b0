/* Where the result of a process goes, which depends on the construct that made the process. */
#pragma once

#include "interp/runtime/runtime.h"

/* Whether a future that the process returns must be forced before the process can end. */
bool must_force_result(const Process *process);

/* In an ordered operation: ends the running process, which is not the main one, and passes on its
 * result. That is a value or a Failure. */
void complete_process(Worker *worker, Value result);
