/* How processes and runs end. All here is for ordered operations. */
#pragma once

#include "interp/runtime/runtime.h"

/* Ends the running process with a value or a Failure, and passes that on. */
void finish_process(Worker *worker, Value result);

/* Whether the running process's value must be forced before it finishes. */
bool must_force_result(const Process *process);

/* Whether a failure of the running process ends the run. */
bool failure_is_fatal(const Process *process);

_Noreturn void exit_run(Worker *worker, int code);
_Noreturn void stop_for_deadlock(Worker *worker);

/* The Hooks' `stop`. */
void stop_here(Context *cx, const Problem *problem);
