/* Futures. A future is a placeholder in the heap, which its own process fills in when it ends.
 * Reading a future that is ready needs no kernel operation; see `touch`. Call these functions
 * inside an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

/* Returns the future's process, which is in no queue yet. The placeholder is its `result_to`. */
Process *make_future(Worker *worker, Value thunk);

/* Makes a future's new process ready. `location` is the CE that `:on` names, or NOWHERE. */
void schedule_future(Worker *worker, Process *process, int32_t location);

/* Shelves a future whose process has not started and that nobody waits for: discards the
 * process, and makes a new one if the future is ever forced. */
void shelve_future(Worker *worker, Process *process);

/* Makes the running process wait for a future that `touch` found unready, and then try again. If
 * the future has failed, the process raises the same exception instead. */
void await_future(Worker *worker, Value future);

/* Ends the running process, which is a future's, with a value or a Failure. */
void determine_future(Worker *worker, Value result);
