/* Lazy task creation: turns the marks on a running stack into processes.
 *
 * Under a lazy policy, (future e) calls e like a procedure and only marks its frame. If e
 * returns first, no process was ever needed. Otherwise the stack is split at its oldest mark:
 *
 *      before                        after
 *   | body of e   |               | body of e   |  a new process, which keeps this CE
 *   |--- mark ----|
 *   | the parent  |               | the parent  |  ready, with a placeholder as e's value
 *
 * A stack is split when a CE is idle, which then steals the parent. It is also split at every
 * mark when the body blocks or needs to know which process it is. So code on a stack with marks
 * can never tell that it has no process of its own.
 *
 * Only a stack's own CE splits it. An idle CE interrupts that CE instead, so the same code is
 * safe under `native`. */
#pragma once

#include "interp/runtime/runtime.h"

/* Gives the innermost lazy body a process of its own, and returns the worker. If it has to split
 * the stack, the calling primitive is abandoned and called again, so call it before any effect. */
Worker *materialise_process(Context *cx);

/* Begins a kernel operation: an ordered operation that may stop the running process, or make or
 * move another. It calls materialise_process first. */
Worker *begin_kernel(Context *cx);

/* The same for an operation that only makes a process. */
Worker *begin_creation(Context *cx);

/* Ends a kernel operation and returns `result`. If the process has stopped, the ordered
 * operation goes on, and this returns TRANSFER. A primitive should return what this does. */
Value end_kernel(Worker *worker, Value result);

/* Whether the running process's futures and operands run in place. */
static inline bool runs_in_place(const Worker *worker) {
    return worker->runtime->world.lazy_futures && !worker->vm.eager;
}

/* Inside an ordered operation. The first splits at every mark, and the second only while some CE
 * is idle. Afterwards the innermost body has this CE. */
void split_all(Worker *worker);
void share_lazy_work(Worker *worker);

/* The same as share_lazy_work, from outside an ordered operation and only if a CE is idle. */
void offer_lazy_work(Worker *worker);

/* Like begin_kernel, for any kind of step. */
Worker *enter_kernel(Context *cx, StepKind kind, bool may_be_local);
