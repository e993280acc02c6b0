/* A waiter does not try again. Whoever resumes it has finished its operation for it, so a mutex
 * passes straight to its longest waiter. */
#include "interp/process/threads.h"

#include "interp/object/allocate.h"
#include "interp/process/alarms.h"
#include "interp/process/failures.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

static Value name_object(Named *named, Value name) {
    named->pid = NO_PROCESS;
    named->name = name;
    named->specific = FALSE_VALUE;
    return object_value(named);
}

Value make_thread(Context *cx, Value thunk, Value name) {
    Thread *thread = NEW_OBJECT(cx, TYPE_THREAD, Thread, named.name);
    thread->thunk = thunk;
    thread->outcome = FALSE_VALUE;
    thread->mutexes = NIL;
    return name_object(&thread->named, name);
}

Value make_mutex(Context *cx, Value name) {
    Mutex *mutex = NEW_OBJECT(cx, TYPE_MUTEX, Mutex, named.name);
    mutex->id = FALSE_VALUE;
    mutex->locked = FALSE_VALUE;
    mutex->owner = FALSE_VALUE;
    mutex->abandoned = FALSE_VALUE;
    return name_object(&mutex->named, name);
}

Value make_condition_variable(Context *cx, Value name) {
    return name_object(NEW_OBJECT(cx, TYPE_CONDITION_VARIABLE, Named, name), name);
}

/* ---- Waiting ---- */

static void pass_lock_of(Worker *worker, Value object) {
    ce_pass_lock(worker_ce(worker), &as_waitable(object)->lock,
                 worker_machine(worker)->cost_object_lock);
}

/* Only a mutex with an owner is traced as a lock. One without is a signal between threads. Mutexes
 * and exclusive closures share their numbers. */
static void record_act(Worker *worker, Value mutex, const Process *process, const char *act) {
    Mutex *place = as_mutex(mutex);
    if (place->owner == FALSE_VALUE) {
        return;
    }
    if (place->id == FALSE_VALUE) {
        place->id = make_fixnum(worker->runtime->monitors_made++);
    }
    const Event event = {
        .kind = EVENT_MUTEX, .pid = process->id, .other = fixnum_value(place->id), .label = act};
    if (process == worker->process) {
        report_event_here(worker_context(worker), event);
    } else {
        report_event(worker_context(worker), event);
    }
}

/* Returns whether the process has to wait. */
static bool wait_until(Worker *worker, WaitReason reason, Value object, Cycles deadline) {
    Process *process = worker->process;
    stack_return(&process->stack, FALSE_VALUE);
    if (deadline <= ce_now(worker_ce(worker))) {
        return false;
    }
    if (reason == WAIT_MUTEX) {
        record_act(worker, object, process, "wait");
    }
    if (deadline != CYCLES_NEVER) {
        start_time_slices(worker);
        set_alarm(worker, process, deadline);
    }
    block_process(worker, reason, object);
    return true;
}

static void resume_with(Worker *worker, Process *waiter, Value result, int64_t by) {
    report_order_of(worker_context(worker), waiter, ORDER_ACQUIRE, waiter->waits_on);
    stack_return(&waiter->stack, result);
    resume_process(worker, waiter, by);
}

void await_signal(Worker *worker, Value object, Cycles deadline) {
    wait_until(worker, object != FALSE_VALUE ? WAIT_CONDITION : WAIT_SLEEP, object, deadline);
}

void signal_waiters(Worker *worker, Value condition, bool all) {
    const ProcessQueue *waiters = &as_waitable(condition)->waiters;
    pass_lock_of(worker, condition);
    report_order(worker_context(worker), ORDER_OVERWRITE, condition);
    for (bool more = true; more && waiters->first != NULL; more = all) {
        resume_with(worker, waiters->first, TRUE_VALUE, worker->process->id);
    }
}

/* ---- Mutexes ---- */

/* Returns the result of lock_mutex. An owner that has ended abandons the mutex at once. */
static Value take(Worker *worker, Value mutex, const Process *taker, Value owner) {
    Context *cx = worker_context(worker);
    Mutex *place = as_mutex(mutex);
    const Value result = place->abandoned != FALSE_VALUE ? mutex : TRUE_VALUE;
    const bool ended = owner != FALSE_VALUE && as_thread(owner)->outcome != FALSE_VALUE;
    place->abandoned = make_boolean(ended);
    place->locked = make_boolean(!ended);
    if (owner != FALSE_VALUE && !ended) {
        place->owner = owner;
        as_thread(owner)->mutexes = cons(cx, mutex, as_thread(owner)->mutexes);
    }
    record_act(worker, mutex, taker, "lock");
    return result;
}

static void disown(Value mutex) {
    Mutex *place = as_mutex(mutex);
    if (place->owner != FALSE_VALUE) {
        Value *link = &as_thread(place->owner)->mutexes;
        while (car(*link) != mutex) {
            link = &as_pair(*link)->cdr;
        }
        *link = cdr(*link);
        place->owner = FALSE_VALUE;
    }
}

static void pass_on(Worker *worker, Value mutex, Process *from, bool abandoned) {
    Context *cx = worker_context(worker);
    Mutex *place = as_mutex(mutex);
    const ProcessQueue *waiters = &as_waitable(mutex)->waiters;
    pass_lock_of(worker, mutex);
    report_order_of(cx, from, ORDER_RELEASE, mutex);
    record_act(worker, mutex, from, "unlock");
    disown(mutex);
    place->locked = FALSE_VALUE;
    place->abandoned = make_boolean(abandoned);
    while (place->locked == FALSE_VALUE && waiters->first != NULL) {
        Process *waiter = waiters->first;
        resume_with(worker, waiter, take(worker, mutex, waiter, waiter->call), from->id);
    }
}

void lock_mutex(Worker *worker, Value mutex, Value owner, Cycles deadline) {
    Context *cx = worker_context(worker);
    Process *process = worker->process;
    pass_lock_of(worker, mutex);
    if (as_mutex(mutex)->locked == FALSE_VALUE) {
        report_order(cx, ORDER_ACQUIRE, mutex);
        stack_return(&process->stack, take(worker, mutex, process, owner));
        return;
    }
    if (wait_until(worker, WAIT_MUTEX, mutex, deadline)) {
        process->call = owner;
    }
}

void unlock_mutex(Worker *worker, Value mutex) {
    pass_on(worker, mutex, worker->process, false);
}

/* ---- Threads ---- */

static void attach(Value thread, Process *process) {
    as_thread(thread)->thunk = FALSE_VALUE;
    as_named(thread)->process = process;
    as_named(thread)->pid = process->id;
    process->thread = thread;
}

Value current_thread(Worker *worker) {
    Process *process = worker->process;
    if (process->thread == FALSE_VALUE) {
        attach(make_thread(worker_context(worker), FALSE_VALUE, FALSE_VALUE), process);
    }
    return process->thread;
}

void start_thread(Worker *worker, Value thread) {
    Process *process = make_process(worker, (ProcessSpec){.kind = PROCESS_THREAD,
                                                          .thunk = as_thread(thread)->thunk,
                                                          .parent = worker->process,
                                                          .made_at = worker_position(worker),
                                                          .construct = "thread",
                                                          .join = EVENT_ABSENT});
    process->interruptible = true;
    process->in_first_turn = true;
    worker->process->new_threads++;
    attach(thread, process);
    start_time_slices(worker);
    schedule_new(worker, process);
}

void yield_thread(Worker *worker) {
    stack_return(&worker->process->stack, UNSPECIFIED);
    if (worker->process->new_threads > 0 && !worker->runtime->world.follows_schedule) {
        block_process(worker, WAIT_YIELD, FALSE_VALUE);
    } else {
        preempt_process(worker);
    }
}

void end_first_turn(Worker *worker, Process *process) {
    Process *maker = process->maker;
    const bool counted = process->in_first_turn && maker->id == process->maker_id;
    process->in_first_turn = false;
    if (counted && --maker->new_threads == 0 && maker->state == PROCESS_WAITING &&
        maker->reason == WAIT_YIELD) {
        resume_process(worker, maker, process->id);
    }
}

void join_thread(Worker *worker, Value thread, Cycles deadline) {
    const Value outcome = as_thread(thread)->outcome;
    pass_lock_of(worker, thread);
    if (outcome == FALSE_VALUE) {
        wait_until(worker, WAIT_THREAD, thread, deadline);
        return;
    }
    if (has_type(outcome, TYPE_FAILURE)) {
        note_failure_forced(worker, outcome);
    }
    if (as_named(thread)->pid != NO_PROCESS) {
        report_event_here(worker_context(worker), (Event){.kind = EVENT_FORCE,
                                                          .pid = worker->process->id,
                                                          .other = as_named(thread)->pid,
                                                          .label = "ready"});
    }
    report_order(worker_context(worker), ORDER_ACQUIRE, thread);
    stack_return(&worker->process->stack, outcome);
}

void keep_thread_outcome(Worker *worker, Value result) {
    const Process *process = worker->process;
    if (process->thread == FALSE_VALUE) {
        return;
    }
    const bool failed = has_type(result, TYPE_FAILURE);
    as_thread(process->thread)->outcome =
        failed ? result : cons(worker_context(worker), result, NIL);
    if (failed && process->kind == PROCESS_THREAD &&
        as_waitable(process->thread)->waiters.first == NULL) {
        note_failure_unforced(worker, result);
    }
}

void end_thread(Worker *worker, Value thread) {
    Thread *place = as_thread(thread);
    Process *from = place->named.process != NULL ? place->named.process : worker->process;
    const ProcessQueue *joiners = &place->named.waitable.waiters;
    place->named.process = NULL;
    place->thunk = FALSE_VALUE;
    if (place->outcome == FALSE_VALUE) {
        place->outcome = TRUE_VALUE;
    }
    while (place->mutexes != NIL) {
        pass_on(worker, car(place->mutexes), from, true);
    }
    report_order_of(worker_context(worker), from, ORDER_RELEASE, thread);
    while (joiners->first != NULL) {
        resume_with(worker, joiners->first, place->outcome, from->id);
    }
}
