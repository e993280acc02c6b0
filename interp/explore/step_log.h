/* Logs each step of a run, for the search in experiments/explore to choose the next schedule
 * from. */
#pragma once

#include "interp/explore/schedule.h"
#include "interp/runtime/runtime.h"

/* Appends the step that the worker is taking. The caller fills in how it was chosen. */
LoggedStep *log_step(StepLog *log, const Worker *worker, Step step);
