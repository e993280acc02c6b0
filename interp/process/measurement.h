/* The time inside `measure` forms. Forms that overlap, by nesting or in parallel, count once.
 * Call these functions inside an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

void begin_measuring(Worker *worker, Process *process);

/* Does nothing unless the process is inside a `measure`. */
void end_measuring(Worker *worker, Process *process);
