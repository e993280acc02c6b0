/* Read from the bottom: worker_main calls take_step for ever. The VM comes back when the process
 * has finished, has blocked or must poll. A primitive comes back by unwinding to worker_main's
 * setjmp, and `recover` then does what it asked for. */
#include "interp/worker/worker.h"

#include "interp/collector/collection.h"
#include "interp/compile/toplevel.h"
#include "interp/object/errors.h"
#include "interp/object/scratch.h"
#include "interp/parallel/completion.h"
#include "interp/parallel/continuations.h"
#include "interp/parallel/futures.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/parallel/local_steps.h"
#include "interp/process/alarms.h"
#include "interp/process/interrupts.h"
#include "interp/process/lifecycle.h"
#include "interp/process/placement.h"
#include "interp/repl/recovery.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"
#include "interp/worker/ending.h"

/* An atomic store is dear, and the flag is seldom set. */
static void clear_flag(atomic_bool *flag) {
    if (atomic_load(flag)) {
        atomic_store(flag, false);
    }
}

static void accept_interrupts(Worker *worker) {
    clear_flag(&worker_ce(worker)->interrupted);
    clear_flag(&worker->vm.cx.process_interrupted);
}

/* Acts on a kill or a redirection that another process has asked for. The process may end here. */
static void handle_kill_or_redirection(Worker *worker) {
    Process *process = worker->process;
    if (process->killed || process->must_split || process->requests != NIL) {
        process->must_split = false;
        split_all(worker);
    }
    if (worker->process->killed) {
        end_process(worker, "killed");
    } else {
        deliver_request(worker);
    }
}

/* Under a schedule a parked CE's time comes at once, so only the last one waits for an alarm. */
static void wait_for_work(Worker *worker) {
    const Cycles alarm = next_alarm(worker->runtime);
    const bool last = is_last_awake(worker);
    if (last && alarm == CYCLES_NEVER) {
        stop_for_deadlock(worker);
    } else {
        park_idle(worker, last || !worker->runtime->world.follows_schedule ? alarm : CYCLES_NEVER);
    }
}

/* No time slice ends under a schedule, so a long computation looks for alarms when it yields. */
static bool alarm_is_overdue(const Worker *worker) {
    return worker->runtime->world.follows_schedule && !is_critical(worker->process) &&
           next_alarm(worker->runtime) <= ce_now(worker_ce(worker));
}

static void take_work_or_wait(Worker *worker) {
    join_collection(worker);
    accept_interrupts(worker);
    serve_swap(worker);
    if (worker->awaits_swap) {
        ce_park(worker_ce(worker), ACTIVITY_SPIN, CYCLES_NEVER);
        return;
    }
    ring_alarms(worker);
    Process *process = take_ready(worker);
    if (process != NULL) {
        start_process(worker, process);
        handle_kill_or_redirection(worker);
    } else {
        wait_for_work(worker);
    }
}

/* Returns with a process, having ended the ordered operation that a worker without one is in. */
static void find_work(Worker *worker) {
    Ce *ce = worker_ce(worker);
    widen_unless_taking_locally(worker);
    if (ce_is_ahead(ce)) {
        ce_end_ordered(ce);
        ce_begin_ordered(ce);
    }
    while (worker->process == NULL) {
        take_work_or_wait(worker);
    }
    share_lazy_work(worker);
    ce_end_ordered(ce);
}

static void handle_interrupt(Worker *worker) {
    ce_begin_ordered(worker_ce(worker));
    join_collection(worker);
    accept_interrupts(worker);
    skip_to_alarm(worker);
    if (!defer_kill_or_redirection(worker)) {
        handle_kill_or_redirection(worker);
    }
    serve_swap(worker);
    if (worker->process != NULL) {
        plan_interrupts(worker);
        share_lazy_work(worker);
    }
    end_kernel(worker, UNSPECIFIED);
}

static void finish(Worker *worker) {
    Context *cx = worker_context(worker);
    Value *result = &worker->vm.stack->frame[CLOSURE_SLOT];
    if (must_force_result(worker->process)) {
        *result = touch(cx, *result);
    }
    const Value join = has_type(*result, TYPE_FAILURE) ? FALSE_VALUE : worker->process->result_to;
    if (ce_runs_alone(cx->ce)) {
        prefetch_waiter(worker->process); /* It arrives while other CEs have their turns. */
    }
    begin_kernel_step(cx, step_of_joining(cx, join), true);
    widen_unless_finishing_locally(worker, *result);
    stop_deferring(worker);
    finish_process(worker, *result);
}

/* The time slice is tested last, because a short one has expired at every poll. */
static void swap_or_preempt(Worker *worker) {
    hold_fresh_timer(worker);
    if (swap_is_due(worker)) {
        begin_ordered(worker_context(worker));
        request_swap(worker);
    } else {
        begin_kernel(worker_context(worker));
        preempt_process(worker);
    }
    if (worker->process != NULL) {
        plan_interrupts(worker);
    }
    end_kernel(worker, UNSPECIFIED);
}

static void handle_poll(Worker *worker) {
    watch_location(worker);
    if (interrupt_is_due(worker)) {
        begin_kernel(worker_context(worker));
        take_interrupt(worker);
        end_kernel(worker, UNSPECIFIED);
    } else if (swap_is_due(worker) || slice_has_expired(worker) || alarm_is_overdue(worker)) {
        swap_or_preempt(worker);
    } else {
        if (!atomic_load(&worker_ce(worker)->interrupted)) {
            announce_step(worker_context(worker), (Step){.kind = STEP_YIELD});
        }
        ce_yield(worker_ce(worker));
        if (ce_runs_alone(worker_ce(worker))) {
            count_tasks(worker); /* No other CE is changing the counts. */
        }
        offer_lazy_work(worker);
    }
}

static void take_step(Worker *worker) {
    Ce *ce = worker_ce(worker);
    if (worker->process == NULL) {
        find_work(worker);
    } else if (atomic_load(&ce->interrupted)) {
        handle_interrupt(worker);
    }
    if (worker->process == NULL) {
        return;
    }
    if (worker->runtime->repl != NULL && handle_repl_interrupt(worker)) {
        return;
    }
    const Exit exit = vm_execute(&worker->vm);
    if (exit == EXIT_FINISHED) {
        finish(worker);
    } else if (exit == EXIT_POLL) {
        handle_poll(worker);
    }
}

/* If the other CEs go on meanwhile, they may collect garbage without waiting for this one. */
static void wait_for_input(Worker *worker, const Unwind *unwinding) {
    Ce *ce = worker_ce(worker);
    if (ce_runs_alone(ce)) {
        ce_call_host(ce, HOST_INPUT, unwinding->read, unwinding->argument);
        return;
    }
    ce_begin_ordered(ce);
    if (atomic_load(&ce->interrupted)) {
        ce_end_ordered(ce);
        return;
    }
    join_collection(worker);
    worker->runtime->reading_count++;
    ce_end_ordered(ce);
    ce_call_host(ce, HOST_INPUT, unwinding->read, unwinding->argument);
    ce_begin_ordered(ce);
    worker->runtime->reading_count--;
    join_collection(worker);
    ce_end_ordered(ce);
}

/* A tail call leaves no frame, so an error in one gets its position from the call site. */
static void place_error(const Worker *worker, Value payload) {
    if (worker->vm.site != NULL && has_type(payload, TYPE_ERROR)) {
        Error *error = as_object(payload);
        if (error->position.file == NULL) {
            error->position = worker->vm.site->position;
        }
    }
}

/* Acts on the reason for which a primitive unwound. Its call is still the top frame. */
static void recover(Worker *worker) {
    Context *cx = worker_context(worker);
    const Value value = cx->unwinding.value;
    if (ends_run(cx->unwinding)) {
        stop_here(worker, cx->unwinding);
    }
    cx->primitive = NULL;
    scratch_release(cx, NULL);
    while (cx->ce->ordered_depth > 0) {
        end_ordered(cx);
    }
    switch (cx->unwinding.reason) {
    case UNWIND_RAISE:
        place_error(worker, value);
        stack_call(cx, worker->vm.stack, built_in_value(cx, "raise"), &value, 1);
        break;
    case UNWIND_FORCE:
        enter_kernel(cx, STEP_ORDERED, true);
        widen_unless_awaiting_locally(worker, as_future(value));
        await_future(worker, value);
        end_kernel(worker, UNSPECIFIED);
        break;
    case UNWIND_INPUT:
        wait_for_input(worker, &cx->unwinding);
        break;
    default:
        break;
    }
    worker->vm.site = NULL;
}

static void start_main_process(Worker *worker) {
    Context *cx = worker_context(worker);
    const Value thunk = built_in_value(cx, worker->runtime->repl != NULL ? "%repl" : "%main");
    Process *process = make_process(worker, (ProcessSpec){.kind = PROCESS_MAIN,
                                                          .thunk = thunk,
                                                          .construct = "main",
                                                          .join = EVENT_ABSENT});
    schedule_resumed(worker, process);
}

/* gcc would otherwise take it to run once, and compile `recover` for size. */
__attribute__((hot)) void worker_main(Ce *ce, void *runtime) {
    Worker *const worker = ((Runtime *)runtime)->workers[ce->id];
    jmp_buf catcher;
    worker->vm.cx.catcher = &catcher;
    if (_setjmp(catcher) != 0) {
        recover(worker);
    } else {
        ce_begin_ordered(ce);
        if (ce->id == 0) {
            start_main_process(worker);
        }
    }
    for (;;) {
        take_step(worker);
    }
}
