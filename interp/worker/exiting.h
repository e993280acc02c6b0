/* `exit` in a child. Before the run ends, the processes that wait for the child run their
 * dynamic-wind thunks too, and so do those that wait for them. */
#pragma once

#include "interp/runtime/runtime.h"

/* In a kernel operation, when the running process has run its own thunks. Either ends the run, or
 * stops this process and makes the next one call (exit code). */
void pass_exit_on(Worker *worker, int code);
