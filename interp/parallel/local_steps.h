/* Local operations: how futures and `pcall` avoid the one mutex of the `native` engine.
 *
 * Under work stealing, a CE mostly makes a future, waits for it, runs it and resumes the waiter,
 * all in its own queue. Each such step begins as a local operation (see sim/ce.h), which other CEs'
 * local operations do not wait for. The kernel's usual code carries it out. But first, one of the
 * functions here checks that it will touch only what belongs to this CE:
 *
 * - its worker, its local queue and its census,
 * - the process that it runs, and those in that queue,
 * - their futures and joins, and the processes that wait for those.
 *
 * If not, the step is widened to an ordered operation. In a step that is ordered already, the
 * functions do nothing. */
#pragma once

#include "interp/runtime/runtime.h"

/* Call it last before the CEs start. It does nothing unless the engine and the policy suit. */
void allow_local_operations(Runtime *runtime);

/* Each of these is called at the start of its step, and may unwind as begin_step does. */
void widen_unless_making_locally(Worker *worker, int32_t location);
void widen_unless_awaiting_locally(Worker *worker, const Future *future);
void widen_unless_joining_locally(Worker *worker, Value join);
void widen_unless_finishing_locally(Worker *worker, Value result);

/* For a worker whose process has just stopped. */
void widen_unless_taking_locally(Worker *worker);
