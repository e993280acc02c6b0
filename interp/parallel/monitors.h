/* Exclusive closures (exlambda), which are monitors, and their condition variables (cvars).
 *
 * A call queues at the closure's Monitor. When the caller is admitted, a new process runs the
 * body, and the caller waits for it at a join. A body is never killed, so it always releases the
 * closure, even if its caller is killed. Except for the make_ functions, call these inside an
 * ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

typedef struct {
    Waitable waitable;
    int64_t id;      /* Given at the first call. */
    Process *holder; /* The body that is under way, or NULL. */
} Monitor;

Value make_monitor(Context *cx);

/* Blocks the running process until `body` has run. Its top frame then gets the join's outcome. */
void call_exclusively(Worker *worker, Value monitor, Value body);

/* Ends the running process, which is a body, with a value or a Failure. */
void finish_body(Worker *worker, Value result);

Value make_cvar(Context *cx);

/* For these two the running process is a body. The second ends it. */
void wait_on_cvar(Worker *worker, Value cvar);
void signal_cvar(Worker *worker, Value cvar, Value result);

/* Ends a body's wait on a cvar. It goes on once it has its closure back. */
void leave_cvar(Worker *worker, Process *body, int64_t by);
