/* A process that is not running is dropped at once, by giving it this CE for a moment. One that
 * is running is marked as abandoned and interrupted, and its own CE drops it. */
#include "interp/repl/recovery.h"

#include <inttypes.h>

#include "interp/compile/toplevel.h"
#include "interp/io/streams.h"
#include "interp/object/errors.h"
#include "interp/object/utf8.h"
#include "interp/parallel/completion.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/process/failures.h"
#include "interp/process/interrupts.h"
#include "interp/process/lifecycle.h"
#include "interp/repl/repl.h"
#include "interp/runtime/deadlines.h"
#include "interp/scheduler/scheduler.h"
#include "sim/breaks.h"

static void empty_stack(Worker *worker, Value procedure) {
    Process *process = worker->process;
    stack_destroy(worker_context(worker), &process->stack);
    stack_create(worker_context(worker), &process->stack, procedure);
    process->dynamic.handlers = NIL;
    process->timer = (Timer){0};
    set_critical_depth(worker, make_fixnum(0));
    process->redirecting = false;
    worker->vm.site = NULL;
}

/* Gives this CE to a ready or waiting process, bypassing the scheduler. */
static void seize(Worker *worker, Process *process) {
    if (process->state == PROCESS_READY) {
        unschedule(worker, process);
    } else {
        stop_waiting(process);
    }
    stop_searching(worker);
    start_process(worker, process);
}

/* A body that waits on a cvar, or to get back in, has no closure to release. */
static bool is_locked_out(const Process *process) {
    return process->state == PROCESS_WAITING &&
           (process->reason == WAIT_CVAR || process->reason == WAIT_REENTRY);
}

static void drop_running(Worker *worker, bool locked_out) {
    Context *cx = worker_context(worker);
    if (worker->process->kind == PROCESS_SPAWNED || worker->process->kind == PROCESS_THREAD) {
        end_process(worker, "killed");
        return;
    }
    const Value message = string_from_text(cx, "the process was dropped before it had a value");
    const Value failure = make_failure(worker, make_error(cx, ERROR_GENERAL, message, NIL));
    if (locked_out) {
        finish_child(worker, failure);
    } else {
        complete_process(worker, failure);
    }
    /* The user knows, and needs no warning at the end. */
    note_failure_forced(worker, failure);
}

static bool is_abandoned(const Repl *repl, Process *process) {
    return atomic_load(&repl_note(repl, process)->abandoned);
}

static void set_abandoned(const Repl *repl, Process *process, bool abandoned) {
    atomic_store(&repl_note(repl, process)->abandoned, abandoned);
}

static bool is_of_current_form(const Repl *repl, Process *process) {
    return repl_note(repl, process)->form == repl_note(repl, repl->main)->form;
}

static bool has_to_go(const Repl *repl, Process *process) {
    return process != repl->main &&
           (is_of_current_form(repl, process) || is_abandoned(repl, process));
}

/* Dropping one process may end others, or let a new one into an exclusive closure. */
static bool drop_some(Worker *worker, const Repl *repl) {
    bool dropped = false;
    Process *process = worker->runtime->census.youngest;
    while (process != NULL) {
        Process *older = process->older;
        const int64_t older_id = older != NULL ? older->id : NO_PROCESS;
        if (process->state != PROCESS_RUNNING && has_to_go(repl, process)) {
            const bool locked_out = is_locked_out(process);
            seize(worker, process);
            drop_running(worker, locked_out);
            dropped = true;
        }
        process = older != NULL && older->id != older_id ? worker->runtime->census.youngest : older;
    }
    return dropped;
}

static uint64_t count_those_to_go(const Runtime *runtime) {
    uint64_t count = 0;
    for (Process *process = runtime->census.youngest; process != NULL; process = process->older) {
        count += has_to_go(runtime->repl, process);
    }
    return count;
}

/* Drops the current form's processes. The worker must have no process, and gets the main one
 * unless that is running on another CE. */
static void abandon_form(Worker *worker, Buffer *report) {
    const Runtime *runtime = worker->runtime;
    const Repl *repl = runtime->repl;
    Process *main = repl->main;
    const uint64_t count = count_those_to_go(runtime);
    if (count > 0) {
        buffer_format(report, "\n; %" PRIu64 " process%s dropped", count, count > 1 ? "es" : "");
    }
    if (report->length > 0) {
        repl_tell(worker, report);
    }
    while (drop_some(worker, repl)) {
    }
    for (Process *process = runtime->census.youngest; process != NULL; process = process->older) {
        if (process->state == PROCESS_RUNNING && (process == main || has_to_go(repl, process))) {
            set_abandoned(repl, process, true);
            interrupt_process(worker, process);
        }
    }
    if (main->state != PROCESS_RUNNING) {
        set_abandoned(repl, main, true);
        seize(worker, main);
    }
}

/* If processes of earlier forms occupy every CE, no later form could ever run, so they go too. */
static void abandon_older_forms(const Runtime *runtime) {
    const int64_t count = runtime->world.machine->hardware.processors;
    for (int64_t id = 0; id < count; id++) {
        Process *process = runtime->workers[id]->process;
        if (process == NULL || is_of_current_form(runtime->repl, process)) {
            return;
        }
    }
    for (int64_t id = 0; id < count; id++) {
        set_abandoned(runtime->repl, runtime->workers[id]->process, true);
    }
}

static void take_break(Worker *worker) {
    Repl *repl = worker->runtime->repl;
    Buffer report = {0};
    if (atomic_load(&repl->prompt) == NULL) {
        /* The terminal has echoed ^C. */
        OutputBuffer *output = worker->runtime->world.streams->output;
        output->line_is_open = output->line_is_open || output->by_line;
        buffer_append_text(&report, "; interrupted");
    }
    repl->breaking = true;
    if (worker_machine(worker)->time_slice == 0) {
        abandon_older_forms(worker->runtime);
    }
    Process *process = worker->process;
    release_ce(worker);
    schedule_shared(worker, process);
    abandon_form(worker, &report);
}

static void restart_main(Worker *worker) {
    Repl *repl = worker->runtime->repl;
    Process *main = worker->process;
    empty_stack(worker, built_in_value(worker_context(worker), "%repl-again"));
    give_up_claims(worker, main);
    main->claims = NIL;
    main->requests = NIL;
    main->last_request = NIL;
    set_abandoned(repl, main, false);
    if (repl->breaking) {
        repl->breaking = false;
        repl_drop_input(worker);
        break_answer(worker_ce(worker)->sim);
    }
}

bool handle_repl_interrupt(Worker *worker) {
    Repl *repl = worker->runtime->repl;
    Ce *ce = worker_ce(worker);
    Process *process = worker->process;
    if (!break_is_pending(ce->sim) && !is_abandoned(repl, process)) {
        return false;
    }
    ce_begin_ordered(ce);
    bool attended = true;
    if (stack_mark_count(&process->stack) > 0) {
        split_all(worker);
    } else if (process->killed) {
        end_process(worker, "killed");
    } else if (break_is_pending(ce->sim) && !repl->breaking) {
        take_break(worker);
    } else if (!is_abandoned(repl, process)) {
        attended = false;
    } else if (process == repl->main) {
        restart_main(worker);
    } else {
        drop_running(worker, false);
    }
    if (worker->process != NULL) {
        ce_end_ordered(ce);
    }
    return attended;
}

void survive_failure(Worker *worker, Value failure) {
    Buffer report = {0};
    describe_failure(worker, &report, failure);
    repl_tell(worker, &report);
    if (worker->process->kind == PROCESS_MAIN) {
        set_abandoned(worker->runtime->repl, worker->process, true);
        interrupt_self(worker);
    } else {
        end_process(worker, "failed");
    }
}

void survive_deadlock(Worker *worker, Buffer *report) {
    abandon_form(worker, report);
    unwind_to_retry(worker_context(worker));
}

void survive_overflow(Worker *worker, const Problem *problem) {
    const Position position = worker_position(worker);
    empty_stack(worker, FALSE_VALUE);
    raise_at(worker_context(worker), ERROR_GENERAL, position, NIL, "%s", problem->text);
}
