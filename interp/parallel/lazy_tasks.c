/* interp/vm/marks.h moves the frames. This file makes the process and the future around them. */
#include "interp/parallel/lazy_tasks.h"

#include "interp/object/errors.h"
#include "interp/parallel/futures.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/killing.h"
#include "interp/process/interrupts.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"
#include "interp/vm/marks.h"

static bool has_marks(const Worker *worker) {
    return stack_mark_count(worker->vm.stack) > 0;
}

/* Makes the process that an eager future or operand would have had, and returns its placeholder
 * or join to the parent. */
static Process *make_body_process(Worker *worker, Mark mark) {
    Process *parent = worker->process;
    if (mark.join != FALSE_VALUE) {
        stack_return(&parent->stack, mark.join);
        return make_child(worker, mark.join, mark.index, FALSE_VALUE, parent,
                          worker_position(worker));
    }
    Process *child = make_future(worker, FALSE_VALUE);
    stack_return(&parent->stack, child->result_to);
    return child;
}

static void split_oldest(Worker *worker) {
    Context *cx = worker_context(worker);
    Process *parent = worker->process;
    Stack upper;
    count_tasks(worker);
    const Mark mark = stack_split(cx, &parent->stack, &upper);
    worker->vm.site = NULL;
    Process *child = make_body_process(worker, mark);
    stack_destroy(cx, &child->stack);
    child->stack = upper;
    report_order_of(cx, child, ORDER_SPLIT, FALSE_VALUE);

    parent->must_split = false;
    deschedule(worker, "split");
    stop_searching(worker);
    schedule_resumed(worker, parent);
    start_process(worker, child);
    count_tasks(worker);

    /* A kill that came while the two shared a stack takes effect now. */
    if (parent->killed) {
        kill_with_descendants(worker, parent, parent->id);
    }
    if (mark.join != FALSE_VALUE) {
        kill_if_settled(worker, mark.join, mark.index);
    }
}

void split_all(Worker *worker) {
    while (has_marks(worker)) {
        split_oldest(worker);
    }
}

void share_lazy_work(Worker *worker) {
    while (has_marks(worker) && worker->runtime->idle_count > 0) {
        split_oldest(worker);
    }
    ask_for_lazy_work(worker);
}

void offer_lazy_work(Worker *worker) {
    if (has_marks(worker) && worker->runtime->idle_count > 0) {
        ce_begin_ordered(worker_ce(worker));
        share_lazy_work(worker);
        ce_end_ordered(worker_ce(worker));
    }
}

Worker *materialise_process(Context *cx) {
    Worker *worker = context_worker(cx);
    if (has_marks(worker)) {
        begin_ordered(cx);
        split_all(worker);
        unwind_to_retry(cx);
    }
    return worker;
}

Worker *enter_kernel(Context *cx, StepKind kind, bool may_be_local) {
    if (context_worker(cx)->transformer_depth > 0) {
        raise_error(cx, "a macro transformer cannot use processes");
    }
    Worker *worker = materialise_process(cx);
    begin_kernel_step(cx, kind, may_be_local);
    stop_deferring(worker);
    return worker;
}

Worker *begin_kernel(Context *cx) {
    return enter_kernel(cx, STEP_ORDERED, false);
}

Worker *begin_creation(Context *cx) {
    return enter_kernel(cx, STEP_CREATION, false);
}

Value end_kernel(Worker *worker, Value result) {
    if (worker->process == NULL) {
        return TRANSFER;
    }
    end_ordered(worker_context(worker));
    return result;
}
