/* Each change of state is charged its price from `costs`, and is reported to the observers. */
#include "interp/process/lifecycle.h"

#include "interp/process/alarms.h"
#include "interp/process/measurement.h"
#include "interp/process/threads.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

/* A kernel operation takes effect at once, but ends only after its charges. Until then another
 * CE's operation on the same process spins, as it would on the lock of the paper's process
 * object. */
static void wait_until_not_busy(const Worker *worker, const Process *process) {
    ce_spin_until(worker_ce(worker), process->busy_until);
}

static Process *allocate_process(Worker *worker) {
    Census *census = worker->census;
    if (census->free_processes == NULL) {
        census = &worker->runtime->census; /* A merge may have taken some there. */
    }
    Process *process = census->free_processes;
    if (process == NULL) {
        return allocate_shared(worker_context(worker),
                               sizeof *process + worker->runtime->world.observers.note_bytes);
    }
    census->free_processes = process->next;
    return process;
}

/* Ids rise in the order of making. A local operation takes one of those that its CE has set aside.
 * That leaves gaps, so a CE sets some aside only once it has made many processes. */
static int64_t next_id(Worker *worker) {
    const int64_t made_per_spare_id = 32;
    const int64_t most_spare_ids = 1024;
    if (worker_ce(worker)->is_local) {
        return worker->next_id++;
    }
    const int64_t id = worker->runtime->next_id;
    const int64_t spares = worker->own_census.created / made_per_spare_id;
    worker->next_id = id + 1;
    worker->ids_end = id + 1 + (spares < most_spare_ids ? spares : most_spare_ids);
    worker->runtime->next_id = worker->ids_end;
    return id;
}

/* The marks of other CEs are taken from when those last called this function. */
void count_tasks(Worker *worker) {
    Census *census = worker->census;
    Stack *stack = worker->vm.stack;
    if (census == &worker->own_census && !worker_ce(worker)->is_local) {
        census->live_elsewhere = total_census(worker->runtime).live - census->live;
    }
    const int64_t other_marks = census->marks - worker->marks_counted;
    const int64_t peak = census->live + census->live_elsewhere + other_marks +
                         (stack != NULL ? (int64_t)stack->most_marks : 0);
    census->tasks_peak = peak > census->tasks_peak ? peak : census->tasks_peak;
    worker->marks_counted = stack != NULL ? (int64_t)stack_mark_count(stack) : 0;
    census->marks = other_marks + worker->marks_counted;
    if (stack != NULL) {
        stack->most_marks = (size_t)worker->marks_counted;
    }
}

/* A child's seed depends on its parent's and on how many children came before it. So its random
 * numbers do not depend on the schedule. */
static uint64_t inherit_random_state(const Worker *worker, Process *parent) {
    if (parent == NULL) {
        return worker->runtime->world.invocation.seed;
    }
    const uint64_t mixed = (parent->random_state + ++parent->stack.children) * 0xd6e8feb86659fd93U;
    return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93U;
}

static void notify_new_process(const World *world, Process *process, Process *parent) {
    for (Observer *observer = world->observers.first; observer != NULL; observer = observer->next) {
        if (observer->on_new_process != NULL) {
            observer->on_new_process(observer, process, parent);
        }
    }
}

Process *make_process(Worker *worker, ProcessSpec spec) {
    Runtime *runtime = worker->runtime;
    const Machine *machine = worker_machine(worker);
    DynamicState dynamic = {NIL, NIL, NIL, make_fixnum(0), make_fixnum(0)};
    if (spec.parent != NULL) {
        dynamic.parameters = spec.parent->dynamic.parameters;
        dynamic.priority = spec.parent->dynamic.priority;
    }
    Process *process = allocate_process(worker);
    *process = (Process){
        .id = next_id(worker),
        .kind = spec.kind,
        .dynamic = dynamic,
        .priority = machine->priorities ? fixnum_value(dynamic.priority) : 0,
        .claims = NIL,
        .result_to = FALSE_VALUE,
        .waits_on = FALSE_VALUE,
        .call = FALSE_VALUE,
        .requests = NIL,
        .last_request = NIL,
        .reraised = FALSE_VALUE,
        .thread = FALSE_VALUE,
        .random_state = inherit_random_state(worker, spec.parent),
        .bound_to = NOWHERE,
        .made_at = spec.made_at,
        .maker = spec.parent,
        .maker_id = spec.parent != NULL ? spec.parent->id : NO_PROCESS,
    };
    stack_create(worker_context(worker), &process->stack, spec.thunk);
    stack_locate(&process->stack, spec.parent != NULL ? spec.parent->stack.location : NOWHERE);
    count_tasks(worker);
    census_add(worker->census, process);
    count_tasks(worker);
    if (spec.parent != NULL && machine->kill_reach == KILL_DESCENDANTS) {
        family_adopt(spec.parent, process);
    }
    notify_new_process(&runtime->world, process, spec.parent);
    spend_overhead(worker, machine->cost_spawn);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_SPAWN,
                         .pid = process->id,
                         .other = spec.parent != NULL ? spec.parent->id : NO_PROCESS,
                         .amount = spec.join,
                         .label = spec.construct,
                         .file = spec.made_at.file,
                         .line = spec.made_at.line,
                         .column = spec.made_at.column});
    return process;
}

void start_process(Worker *worker, Process *process) {
    Vm *vm = &worker->vm;
    wait_until_not_busy(worker, process);
    spend_overhead(worker, worker_machine(worker)->cost_dispatch);
    if (worker->slice_end == CYCLES_NEVER) {
        renew_slice(worker);
    }
    process->state = PROCESS_RUNNING;
    process->started = true;
    process->ce = vm->cx.ce->id;
    process->busy_until = vm->cx.ce->clock;
    worker->process = process;
    vm->stack = &process->stack;
    vm->site = NULL;
    adjust_to_process(worker);
    vm->cx.pid = process->id;
    vm->cx.random_state = &process->random_state;
    report_event(worker_context(worker), (Event){.kind = EVENT_START, .pid = process->id});
}

static void stop_running(Worker *worker, const char *why) {
    Process *process = worker->process;
    count_tasks(worker);
    report_event_here(worker_context(worker),
                      (Event){.kind = EVENT_SUSPEND, .pid = process->id, .label = why});
    spend_overhead(worker, worker_machine(worker)->cost_suspend);
    process->state = PROCESS_WAITING;
    process->busy_until = worker_ce(worker)->clock;
    release_ce(worker);
}

void block_process(Worker *worker, WaitReason reason, Value object) {
    static const char *const reasons[] = {
        [WAIT_SUSPENDED] = "suspend", [WAIT_FUTURE] = "future",   [WAIT_JOIN] = "join",
        [WAIT_CLOSURE] = "closure",   [WAIT_BODY] = "body",       [WAIT_CVAR] = "cvar",
        [WAIT_REENTRY] = "closure",   [WAIT_PROMISE] = "promise", [WAIT_LINK] = "link",
        [WAIT_THREAD] = "thread",     [WAIT_MUTEX] = "mutex",     [WAIT_CONDITION] = "condition",
        [WAIT_SLEEP] = "sleep",       [WAIT_YIELD] = "yield",
    };
    Process *process = worker->process;
    end_first_turn(worker, process);
    stop_running(worker, reasons[reason]);
    process->reason = reason;
    process->waits_on = object;
    if (object != FALSE_VALUE) {
        queue_append(&as_waitable(object)->waiters, process);
    }
}

void deschedule(Worker *worker, const char *why) {
    const int64_t id = worker->process->id;
    stop_running(worker, why);
    report_event(worker_context(worker), (Event){.kind = EVENT_RESUME, .pid = id, .other = id});
}

void stop_waiting(Process *process) {
    if (process->waits_on != FALSE_VALUE) {
        queue_remove(&as_waitable(process->waits_on)->waiters, process);
    }
    cancel_alarm(process);
    process->waits_on = FALSE_VALUE;
    process->call = FALSE_VALUE;
}

void resume_process(Worker *worker, Process *process, int64_t by) {
    __builtin_prefetch(process->stack.frame, 1);
    __builtin_prefetch(untag(process->result_to, tag_of(process->result_to)), 1);
    wait_until_not_busy(worker, process);
    stop_waiting(process);
    spend_overhead(worker, worker_machine(worker)->cost_resume);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_RESUME, .pid = process->id, .other = by});
    schedule_resumed(worker, process);
}

void preempt_process(Worker *worker) {
    Process *process = worker->process;
    end_first_turn(worker, process);
    ring_alarms(worker);
    if (!has_ready_process(worker)) {
        renew_slice(worker);
        return;
    }
    deschedule(worker, "slice");
    schedule_preempted(worker, process);
}

void resume_waiters(Worker *worker, Value object, int64_t by) {
    const ProcessQueue *waiters = &as_waitable(object)->waiters;
    while (waiters->first != NULL) {
        resume_process(worker, waiters->first, by);
    }
}

void interrupt_process(Worker *worker, Process *process) {
    wait_until_not_busy(worker, process);
    process->busy_until = worker_ce(worker)->clock;
    Worker *runner = worker->runtime->workers[process->ce];
    atomic_store(&runner->vm.cx.process_interrupted, true);
    ce_interrupt(worker_ce(worker), worker_ce(runner));
}

void interrupt_self(Worker *worker) {
    atomic_store(&worker->vm.cx.process_interrupted, true);
    atomic_store(&worker_ce(worker)->interrupted, true);
}

void give_up_claims(Worker *worker, Process *process) {
    for (Value rest = process->claims; rest != NIL; rest = cdr(rest)) {
        report_order_of(worker_context(worker), process, ORDER_RELEASE, car(rest));
        ((Promise *)as_object(car(rest)))->claimant = NULL;
        resume_waiters(worker, car(rest), process->id);
    }
}

void discard_process(Worker *worker, Process *process, const char *how) {
    give_up_claims(worker, process);
    if (process->thread != FALSE_VALUE) {
        end_thread(worker, process->thread);
        end_first_turn(worker, process);
    }
    while (process->measuring > 0) {
        end_measuring(worker, process);
    }
    family_leave(process);
    report_order_of(worker_context(worker), process, ORDER_END_PROCESS, FALSE_VALUE);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_TERMINATE, .pid = process->id, .label = how});
    spend_overhead(worker, worker_machine(worker)->cost_terminate);
    stack_destroy(worker_context(worker), &process->stack);
    census_remove(process);
}

void end_process(Worker *worker, const char *how) {
    wait_until_not_busy(worker, worker->process);
    count_tasks(worker);
    discard_process(worker, worker->process, how);
    release_ce(worker);
}

void kill_process(Worker *worker, Process *process, int64_t by) {
    wait_until_not_busy(worker, process);
    if (!process->killed) {
        process->killed = true;
        worker->runtime->counters.processes_killed++;
        report_event(worker_context(worker),
                     (Event){.kind = EVENT_KILL, .pid = process->id, .other = by});
    }
    if (process->state == PROCESS_RUNNING) {
        interrupt_process(worker, process);
        return;
    }
    if (stack_mark_count(&process->stack) > 0) {
        return; /* Its lazy tasks must survive, so it is split when it next runs. */
    }
    if (process->state == PROCESS_READY) {
        unschedule(worker, process);
    } else {
        stop_waiting(process);
    }
    discard_process(worker, process, "killed");
}
