/* How a run with a repl survives what would end any other, and gets back to its prompt.
 *
 * The main process starts afresh on an empty stack. Any other that has to go is dropped: it ends as
 * if it had failed, so that whoever depends on it is told and whatever it holds is released. */
#pragma once

#include "interp/runtime/runtime.h"

/* Between VM instructions, outside any ordered operation. Sees to a break, or to a running process
 * that has to go, and returns whether there was either. The worker may be left without a process.
 */
bool handle_repl_interrupt(Worker *worker);

/* In an ordered operation: reports the failure of the main process or of a spawned one. */
void survive_failure(Worker *worker, Value failure);

/* In the ordered operation of a worker without a process. Frees the report, and unwinds. */
_Noreturn void survive_deadlock(Worker *worker, Buffer *report);

/* Empties the stack of the running process, which raises an error that it cannot handle. */
_Noreturn void survive_overflow(Worker *worker, const Problem *problem);
