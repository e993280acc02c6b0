/* Futures. Reading one that is ready needs no kernel: see `touch`. All here is for ordered
 * operations. */
#pragma once

#include "interp/runtime/runtime.h"

/* Returns the future's process, which is in no queue yet. The placeholder is its `result_to`. */
Process *make_future(Worker *worker, Value thunk);

/* Puts a future's process off until the future is forced, unless it is too late for that. */
void shelve_future(Worker *worker, Process *process);

/* For a future that `touch` found unready. The running process tries again once it is ready, or
 * raises what the future's process raised. */
void await_future(Worker *worker, Value future);

/* Ends the running process, which is a future's, with a value or a Failure. */
void determine_future(Worker *worker, Value result);
