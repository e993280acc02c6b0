#include "interp/process/lifecycle.h"

#include "interp/process/measurement.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/scheduler/scheduler.h"

/* An operation takes effect in its turn but ends later, so the next one on the same process may
 * have to wait for it, as it would for the lock byte of the paper's process object. */
static void await_process(const Worker *worker, const Process *process) {
    Ce *ce = worker_ce(worker);
    if (!ce->native && process->busy_until > ce->clock) {
        ce_charge(ce, ACTIVITY_SPIN, process->busy_until - ce->clock);
    }
}

static Process *take_record(Worker *worker) {
    Runtime *runtime = worker->runtime;
    Process *process = runtime->free_records;
    if (process == NULL) {
        return allocate_shared(&worker->vm.cx, sizeof *process);
    }
    runtime->free_records = process->next;
    return process;
}

/* Other CEs count with the marks that they had at their own last count. */
void count_tasks(Worker *worker) {
    Counters *counters = &worker->runtime->counters;
    Stack *stack = worker->vm.stack;
    const uint64_t elsewhere = counters->marks - worker->marks_counted;
    const uint64_t peak =
        counters->processes_alive + elsewhere + (stack != NULL ? stack->most_marks : 0);
    counters->tasks_peak = peak > counters->tasks_peak ? peak : counters->tasks_peak;
    worker->marks_counted = stack != NULL ? stack_mark_count(stack) : 0;
    counters->marks = elsewhere + worker->marks_counted;
    if (stack != NULL) {
        stack->most_marks = worker->marks_counted;
    }
}

static void enlist(Runtime *runtime, Process *process) {
    process->older = runtime->youngest;
    if (process->older != NULL) {
        process->older->younger = process;
    }
    runtime->youngest = process;
    Counters *counters = &runtime->counters;
    counters->processes_alive++;
    if (counters->processes_alive > counters->processes_peak) {
        counters->processes_peak = counters->processes_alive;
    }
}

/* A child's random numbers depend on its place in the family tree, and so not on the schedule. */
static uint64_t inherit_random_state(const Worker *worker, Process *parent) {
    if (parent == NULL) {
        return worker->runtime->world.surroundings.seed;
    }
    const uint64_t mixed = (parent->random_state + ++parent->stack.children) * 0xd6e8feb86659fd93U;
    return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93U;
}

Process *make_process(Worker *worker, Birth birth) {
    Runtime *runtime = worker->runtime;
    const Machine *machine = worker_machine(worker);
    DynamicState dynamic = {NIL, NIL, NIL, make_fixnum(0), make_fixnum(0)};
    if (birth.parent != NULL) {
        dynamic.parameters = birth.parent->dynamic.parameters;
        dynamic.priority = birth.parent->dynamic.priority;
    }
    Process *process = take_record(worker);
    *process = (Process){
        .id = (int64_t)runtime->counters.processes_created++,
        .kind = birth.kind,
        .dynamic = dynamic,
        .priority = machine->priorities ? fixnum_value(dynamic.priority) : 0,
        .claims = NIL,
        .result_to = FALSE_VALUE,
        .waits_on = FALSE_VALUE,
        .call = FALSE_VALUE,
        .requests = NIL,
        .last_request = NIL,
        .reraised = FALSE_VALUE,
        .random_state = inherit_random_state(worker, birth.parent),
        .form = birth.parent != NULL ? birth.parent->form : 0,
        .bound_to = NOWHERE,
        .made_at = birth.made_at,
    };
    stack_create(&worker->vm.cx, &process->stack, birth.thunk);
    stack_locate(&process->stack, birth.parent != NULL ? birth.parent->stack.location : NOWHERE);
    count_tasks(worker);
    enlist(runtime, process);
    count_tasks(worker);
    if (birth.parent != NULL && machine->kill_reach == KILL_DESCENDANTS) {
        family_adopt(birth.parent, process);
    }
    spend_overhead(worker, machine->cost_spawn);
    record_event(worker, (Event){.kind = EVENT_SPAWN,
                                 .pid = process->id,
                                 .other = birth.parent != NULL ? birth.parent->id : NO_PROCESS,
                                 .amount = birth.join,
                                 .label = birth.construct,
                                 .file = birth.made_at.file,
                                 .line = birth.made_at.line,
                                 .column = birth.made_at.column});
    return process;
}

void start_process(Worker *worker, Process *process) {
    Vm *vm = &worker->vm;
    await_process(worker, process);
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
    record_event(worker, (Event){.kind = EVENT_START, .pid = process->id});
}

static void stop_running(Worker *worker, const char *why) {
    Process *process = worker->process;
    count_tasks(worker);
    record_event_here(worker, (Event){.kind = EVENT_SUSPEND, .pid = process->id, .label = why});
    spend_overhead(worker, worker_machine(worker)->cost_suspend);
    process->state = PROCESS_WAITING;
    process->busy_until = worker_ce(worker)->clock;
    vacate(worker);
}

void block_process(Worker *worker, WaitReason reason, Value object) {
    static const char *const reasons[] = {
        [WAIT_SUSPENDED] = "suspend", [WAIT_FUTURE] = "future",   [WAIT_JOIN] = "join",
        [WAIT_CLOSURE] = "closure",   [WAIT_BODY] = "body",       [WAIT_CVAR] = "cvar",
        [WAIT_REENTRY] = "closure",   [WAIT_PROMISE] = "promise", [WAIT_LINK] = "link",
    };
    Process *process = worker->process;
    stop_running(worker, reasons[reason]);
    process->reason = reason;
    process->waits_on = object;
    if (object != FALSE_VALUE) {
        queue_append(&as_waitable(object)->waiters, process);
    }
}

void set_aside(Worker *worker, const char *why) {
    const int64_t id = worker->process->id;
    stop_running(worker, why);
    record_event(worker, (Event){.kind = EVENT_RESUME, .pid = id, .other = id});
}

void stop_waiting(Process *process) {
    if (process->waits_on != FALSE_VALUE) {
        queue_remove(&as_waitable(process->waits_on)->waiters, process);
    }
    process->waits_on = FALSE_VALUE;
    process->call = FALSE_VALUE;
}

void resume_process(Worker *worker, Process *process, int64_t by) {
    __builtin_prefetch(process->stack.frame, 1);
    await_process(worker, process);
    stop_waiting(process);
    spend_overhead(worker, worker_machine(worker)->cost_resume);
    record_event(worker, (Event){.kind = EVENT_RESUME, .pid = process->id, .other = by});
    schedule_resumed(worker, process);
}

void preempt_process(Worker *worker) {
    Process *process = worker->process;
    if (!has_rival(worker)) {
        renew_slice(worker);
        return;
    }
    set_aside(worker, "slice");
    share_resumed(worker);
    schedule_new(worker, process);
}

void resume_waiters(Worker *worker, Value object, int64_t by) {
    const ProcessQueue *waiters = &as_waitable(object)->waiters;
    while (waiters->first != NULL) {
        resume_process(worker, waiters->first, by);
    }
}

void interrupt_process(Worker *worker, Process *process) {
    await_process(worker, process);
    process->busy_until = worker_ce(worker)->clock;
    Worker *runner = worker->runtime->workers[process->ce];
    atomic_store(&runner->vm.cx.recalled, true);
    ce_interrupt(worker_ce(worker), worker_ce(runner));
}

void recall_self(Worker *worker) {
    atomic_store(&worker->vm.cx.recalled, true);
    atomic_store(&worker_ce(worker)->interrupted, true);
}

void give_up_claims(Worker *worker, const Process *process) {
    for (Value rest = process->claims; rest != NIL; rest = cdr(rest)) {
        ((Promise *)as_object(car(rest)))->claimant = NULL;
        resume_waiters(worker, car(rest), process->id);
    }
}

void discard_process(Worker *worker, Process *process, const char *how) {
    Runtime *runtime = worker->runtime;
    give_up_claims(worker, process);
    while (process->measuring > 0) {
        end_measuring(worker, process);
    }
    family_leave(process);
    record_event(worker, (Event){.kind = EVENT_TERMINATE, .pid = process->id, .label = how});
    spend_overhead(worker, worker_machine(worker)->cost_terminate);
    stack_destroy(&worker->vm.cx, &process->stack);
    if (process->older != NULL) {
        process->older->younger = process->younger;
    }
    if (process->younger != NULL) {
        process->younger->older = process->older;
    } else {
        runtime->youngest = process->older;
    }
    runtime->counters.processes_alive--;
    process->id = NO_PROCESS;
    process->next = runtime->free_records;
    runtime->free_records = process;
}

void end_process(Worker *worker, const char *how) {
    await_process(worker, worker->process);
    count_tasks(worker);
    discard_process(worker, worker->process, how);
    vacate(worker);
}

void kill_process(Worker *worker, Process *process, int64_t by) {
    await_process(worker, process);
    if (!process->killed) {
        process->killed = true;
        worker->runtime->counters.processes_killed++;
        record_event(worker, (Event){.kind = EVENT_KILL, .pid = process->id, .other = by});
    }
    if (process->state == PROCESS_RUNNING) {
        interrupt_process(worker, process);
        return;
    }
    if (stack_mark_count(&process->stack) > 0) {
        return; /* Its lazy tasks live on, so it must be split first, when it gets a CE. */
    }
    if (process->state == PROCESS_READY) {
        unschedule(worker, process);
    } else {
        stop_waiting(process);
    }
    discard_process(worker, process, "killed");
}
