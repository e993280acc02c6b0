/* How a run ends: by the main process returning, an uncaught failure, `exit`, a deadlock or a
 * limit. Call these functions inside an ordered operation, unless one says otherwise. */
#pragma once

#include "interp/runtime/runtime.h"

/* Ends the running process with a value or a Failure, and passes that on. */
void finish_process(Worker *worker, Value result);

/* Whether a failure of the running process ends the run. */
bool failure_is_fatal(const Process *process);

_Noreturn void exit_run(Worker *worker, int code);
_Noreturn void stop_for_deadlock(Worker *worker);

/* For C code that has unwound in order to end the run. It needs no ordered operation. */
_Noreturn void stop_here(Worker *worker, Unwind how);
