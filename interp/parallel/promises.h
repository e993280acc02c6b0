/* Promises, which `delay` makes. interp/lib/core/promises.scm evaluates them. The kernel only
 * ensures that one process at a time holds the claim to do so. Call these functions inside an
 * ordered operation; repeating either does no harm. */
#pragma once

#include "interp/runtime/runtime.h"

/* When another process has the claim, this one blocks. */
void claim_promise(Worker *worker, Value promise);
void release_promise(Worker *worker, Value promise);
