/* Lazy task creation: when the marks on a running stack become processes. That happens when a CE is
 * idle, and whenever the innermost body blocks or needs to know which process it is. So a stack
 * with marks only ever runs code that cannot tell the difference.
 *
 * An idle CE never touches another's stack. It interrupts the owner, who splits off the oldest
 * continuation and puts it where it can be stolen. */
#pragma once

#include "interp/runtime/runtime.h"

/* Makes sure that the running process is the one that the program means. If it was not, the calling
 * primitive is abandoned and called again, so this comes before any of its effects. */
Worker *materialise_process(Context *cx);

/* Begins an ordered operation of the running process that may stop it, or make or move another. It
 * identifies the process too. */
Worker *begin_kernel(Context *cx);

/* The same for one that only makes a process. */
Worker *begin_creation(Context *cx);

/* Ends it, unless the process has stopped. Returns what the primitive should. */
Value end_kernel(Worker *worker, Value result);

/* Whether the running process's futures and operands run in place. */
static inline bool runs_in_place(const Worker *worker) {
    return worker->runtime->world.lazy_futures && !worker->vm.eager;
}

/* These two are for ordered operations. Afterwards the innermost body has the CE. */
void split_all(Worker *worker);
void share_lazy_work(Worker *worker);

/* The same as share_lazy_work, from outside an ordered operation and only if a CE is idle. */
void offer_lazy_work(Worker *worker);
