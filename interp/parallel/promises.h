/* Promises. The library evaluates them; the kernel only sees to it that one process at a time has
 * the claim to do so. Both functions are for ordered operations, and harmless to repeat. */
#pragma once

#include "interp/runtime/runtime.h"

/* When another process has the claim, this one blocks. */
void claim_promise(Worker *worker, Value promise);
void release_promise(Worker *worker, Value promise);
