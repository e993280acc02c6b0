/* The primitives beneath (srfi 18). Each that waits or wakes is one ordered operation. A deadline
 * is a time in cycles, or #f for none. */
#include "interp/process/threads.h"

#include "interp/object/access.h"
#include "interp/object/errors.h"
#include "interp/object/symbols.h"
#include "interp/parallel/killing.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/primitives/predicate.h"
#include "interp/primitives/tables.h"
#include "interp/process/alarms.h"
#include "interp/process/lifecycle.h"

static Cycles deadline_of(Value deadline) {
    return is_fixnum(deadline) ? fixnum_value(deadline) : CYCLES_NEVER;
}

/* A wait whose time is up must not be given a mutex or a signal. */
static Worker *begin_operation(Context *cx) {
    Worker *worker = begin_kernel(cx);
    ring_alarms(worker);
    return worker;
}

static Value optional_name(Arguments args) {
    return args.count > 0 ? args.at[0] : FALSE_VALUE;
}

static Value get_name(Context *cx, Arguments args) {
    (void)cx;
    return as_named(args.at[0])->name;
}

static Value get_specific(Context *cx, Arguments args) {
    const Value *field = &as_named(args.at[0])->specific;
    access_field(cx, field, ACCESS_READ);
    return load_acquire(field);
}

static Value set_specific(Context *cx, Arguments args) {
    Value *field = &as_named(args.at[0])->specific;
    access_field(cx, field, ACCESS_WRITE);
    store_release(field, args.at[1]);
    return UNSPECIFIED;
}

/* ---- Threads ---- */

static Value new_thread(Context *cx, Arguments args) {
    return make_thread(cx, args.at[0], args.at[1]);
}

static Value this_thread(Context *cx, Arguments args) {
    (void)args;
    return current_thread(materialise_process(cx));
}

static Value start(Context *cx, Arguments args) {
    Worker *worker = begin_creation(cx);
    if (as_thread(args.at[0])->thunk == FALSE_VALUE) {
        raise_error(cx, "the thread has already been started or terminated");
    }
    start_thread(worker, args.at[0]);
    return end_kernel(worker, args.at[0]);
}

static Value yield(Context *cx, Arguments args) {
    (void)args;
    Worker *worker = begin_operation(cx);
    yield_thread(worker);
    return end_kernel(worker, TRANSFER);
}

static Value join(Context *cx, Arguments args) {
    Worker *worker = begin_operation(cx);
    join_thread(worker, args.at[0], deadline_of(args.at[1]));
    return end_kernel(worker, TRANSFER);
}

/* Waits until a thread that runs on another CE has stopped. Gives `primordial` for the main
 * process, which the caller ends by ending the run. */
static Value terminate(Context *cx, Arguments args) {
    const Value thread = args.at[0];
    Worker *worker = begin_operation(cx);
    Process *process = as_named(thread)->process;
    if (as_thread(thread)->outcome != FALSE_VALUE) {
        return end_kernel(worker, UNSPECIFIED);
    }
    if (process == NULL) {
        end_thread(worker, thread);
    } else if (process->kind == PROCESS_MAIN) {
        return end_kernel(worker, intern(cx, "primordial"));
    } else if (process->kind == PROCESS_THREAD) {
        kill_with_descendants(worker, process, worker->process->id);
    } else {
        raise_error(cx, "this is a process that thread-start! did not start");
    }
    if (process == worker->process) {
        end_process(worker, "killed");
    } else {
        join_thread(worker, thread, CYCLES_NEVER);
    }
    return end_kernel(worker, TRANSFER);
}

/* Under a schedule a sleeper stays able to run, so that the search tries it early and late. */
static Value sleep_until(Context *cx, Arguments args) {
    const Cycles deadline = deadline_of(args.at[0]);
    Worker *worker = begin_operation(cx);
    if (cx->world->follows_schedule && deadline != CYCLES_NEVER) {
        ce_charge(cx->ce, ACTIVITY_IDLE, cycles_max(deadline - ce_now(cx->ce), 0));
        stack_return(worker->vm.stack, FALSE_VALUE);
        preempt_process(worker);
    } else {
        await_signal(worker, FALSE_VALUE, deadline);
    }
    return end_kernel(worker, TRANSFER);
}

/* ---- Mutexes and condition variables ---- */

static Value new_mutex(Context *cx, Arguments args) {
    return make_mutex(cx, optional_name(args));
}

static Value new_condition_variable(Context *cx, Arguments args) {
    return make_condition_variable(cx, optional_name(args));
}

static Value mutex_state(Context *cx, Arguments args) {
    Worker *worker = begin_operation(cx);
    const Mutex *mutex = as_mutex(args.at[0]);
    const char *unlocked = mutex->abandoned != FALSE_VALUE ? "abandoned" : "not-abandoned";
    const char *state = mutex->locked != FALSE_VALUE ? "not-owned" : unlocked;
    return end_kernel(worker, mutex->owner != FALSE_VALUE ? mutex->owner : intern(cx, state));
}

/* Without a third argument the running thread is to be the owner. */
static Value lock(Context *cx, Arguments args) {
    if (args.count > 2 && args.at[2] != FALSE_VALUE && !has_type(args.at[2], TYPE_THREAD)) {
        raise_wrong_type(cx, "a thread or #f", args.at[2]);
    }
    Worker *worker = begin_operation(cx);
    const Value owner = args.count > 2 ? args.at[2] : current_thread(worker);
    lock_mutex(worker, args.at[0], owner, deadline_of(args.at[1]));
    return end_kernel(worker, TRANSFER);
}

static Value unlock(Context *cx, Arguments args) {
    Worker *worker = begin_operation(cx);
    unlock_mutex(worker, args.at[0]);
    if (args.count == 1) {
        return end_kernel(worker, TRUE_VALUE);
    }
    await_signal(worker, args.at[1], deadline_of(args.at[2]));
    return end_kernel(worker, TRANSFER);
}

/* The variant says whether all waiters are resumed. */
static Value signal_condition(Context *cx, Arguments args) {
    Worker *worker = begin_operation(cx);
    signal_waiters(worker, args.at[0], args.variant);
    return end_kernel(worker, UNSPECIFIED);
}

/* The library gives each its name without the %. */
const Primitive thread_primitives[] = {
    PRIMITIVE("%make-thread", "f_", new_thread),
    PRIMITIVE("%current-thread", "", this_thread),
    VARIANT("%thread?", "a", test_type, TYPE_THREAD),
    PRIMITIVE("%thread-name", "T", get_name),
    PRIMITIVE("%thread-specific", "T", get_specific),
    PRIMITIVE("%thread-specific-set!", "T_", set_specific),
    PRIMITIVE("%thread-start!", "T", start),
    PRIMITIVE("%thread-yield!", "", yield),
    PRIMITIVE("%thread-join!", "Ta", join),
    PRIMITIVE("%thread-terminate!", "T", terminate),
    PRIMITIVE("%thread-sleep!", "a", sleep_until),

    PRIMITIVE("%make-mutex", "|_", new_mutex),
    VARIANT("%mutex?", "a", test_type, TYPE_MUTEX),
    PRIMITIVE("%mutex-name", "U", get_name),
    PRIMITIVE("%mutex-specific", "U", get_specific),
    PRIMITIVE("%mutex-specific-set!", "U_", set_specific),
    PRIMITIVE("%mutex-state", "U", mutex_state),
    PRIMITIVE("%mutex-lock!", "Ua|a", lock),
    PRIMITIVE("%mutex-unlock!", "U|Wa", unlock),

    PRIMITIVE("%make-condition-variable", "|_", new_condition_variable),
    VARIANT("%condition-variable?", "a", test_type, TYPE_CONDITION_VARIABLE),
    PRIMITIVE("%condition-variable-name", "W", get_name),
    PRIMITIVE("%condition-variable-specific", "W", get_specific),
    PRIMITIVE("%condition-variable-specific-set!", "W_", set_specific),
    VARIANT("%condition-variable-signal!", "W", signal_condition, false),
    VARIANT("%condition-variable-broadcast!", "W", signal_condition, true),
    END_OF_PRIMITIVES,
};
