/* The time inside `measure`. Parts that overlap, by nesting or in parallel, count once. Both
 * functions are for ordered operations. */
#pragma once

#include "interp/runtime/runtime.h"

void begin_measuring(Worker *worker, Process *process);

/* Does nothing unless the process is inside a `measure`. */
void end_measuring(Worker *worker, Process *process);
