/* How a REPL gets back to its prompt after an error, a deadlock, a stack overflow or Ctrl-C, any
 * of which would end another run.
 *
 * The main process starts again on an empty stack. The other processes of the abandoned form are
 * dropped: each ends as if it had failed, so its dependants are told and whatever it holds is
 * released. */
#pragma once

#include "interp/runtime/runtime.h"

/* Handles a pending break, or a running process that has been abandoned, and returns whether
 * there was either. The worker may be left without a process. Call it between VM instructions,
 * outside any ordered operation. */
bool handle_repl_interrupt(Worker *worker);

/* In an ordered operation: reports the failure of the main process or of a spawned one. */
void survive_failure(Worker *worker, Value failure);

/* In the ordered operation of a worker without a process. Frees the report, and unwinds. */
_Noreturn void survive_deadlock(Worker *worker, Buffer *report);

/* Empties the stack of the running process, which raises an error that it cannot handle. */
_Noreturn void survive_overflow(Worker *worker, const Problem *problem);
