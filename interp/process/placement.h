/* Moving work to the CE that it asks for, after Toyama and others (1998).
 *
 * Under `swap`, a stack whose location is another CE asks for that CE once it has run long enough
 * to be worth moving. Unless the work there is at home too, the two CEs exchange whole stacks,
 * marks and all, so that neither is left waiting. All here is for ordered operations. */
#pragma once

#include "interp/runtime/runtime.h"

/* Binds the running process to a CE, or to none for NOWHERE. It may stop running here. */
void move_process(Worker *worker, int32_t ce);

/* For a running process that is due to ask. It may stop running here. */
void request_swap(Worker *worker);

/* Answers the CE that has asked for this one, if any has. The running process, if any, goes there.
 */
void serve_swap(Worker *worker);
