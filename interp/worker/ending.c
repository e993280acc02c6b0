/* Each ending words its message and stops all CEs. In a REPL most go to interp/repl/recovery.c
 * instead. */
#include "interp/worker/ending.h"

#include <inttypes.h>

#include "interp/parallel/completion.h"
#include "interp/parallel/joins.h"
#include "interp/parallel/monitors.h"
#include "interp/process/failures.h"
#include "interp/process/lifecycle.h"
#include "interp/process/threads.h"
#include "interp/repl/recovery.h"
#include "interp/text/printer.h"

enum {
    MAX_PROCESSES_LISTED = 12,
    MAX_NAME_BYTES = 60,
};

bool failure_is_fatal(const Process *process) {
    return process->kind == PROCESS_MAIN || process->kind == PROCESS_SPAWNED;
}

_Noreturn static void stop_with_text(Worker *worker, Status status, Buffer *text) {
    Problem problem;
    problem_set(&problem, status, "%s", buffer_text(text));
    buffer_free(text);
    ce_stop(worker_ce(worker), &problem);
}

void exit_run(Worker *worker, int code) {
    worker->runtime->exit_code = code;
    count_tasks(worker);
    write_warnings(worker);
    report_event(worker_context(worker),
                 (Event){.kind = EVENT_TERMINATE, .pid = worker->process->id, .label = "exited"});
    worker->census->live--;
    ce_stop(worker_ce(worker), NULL);
}

void finish_process(Worker *worker, Value result) {
    if (has_type(result, TYPE_FAILURE) && failure_is_fatal(worker->process)) {
        if (worker->runtime->repl != NULL) {
            survive_failure(worker, result);
            return;
        }
        Buffer text = {0};
        describe_failure(worker, &text, result);
        report_event(
            worker_context(worker),
            (Event){.kind = EVENT_TERMINATE, .pid = worker->process->id, .label = "failed"});
        worker->census->live--;
        stop_with_text(worker, STATUS_PROGRAM, &text);
    }
    if (worker->process->kind == PROCESS_MAIN) {
        exit_run(worker, 0);
    }
    keep_thread_outcome(worker, result);
    complete_process(worker, result);
}

static void describe_join(Buffer *out, const Join *join) {
    buffer_format(out, "waits in %s for process", join->construct);
    size_t listed = 0;
    for (size_t i = 0; i < vector_length(join->children) && listed <= 4; i++) {
        const Process *child = untag(as_vector(join->children)->items[i], TAG_FIXNUM);
        if (child != NULL && ++listed <= 4) {
            buffer_format(out, "%s %" PRId64, listed > 1 ? "," : "", child->id);
        }
    }
    if (listed > 4) {
        buffer_append_text(out, " and others");
    }
}

/* For an object of SRFI 18. */
static void describe_named(Context *cx, Buffer *out, const char *kind, Value object) {
    const Named *named = as_named(object);
    if (named->name != FALSE_VALUE) {
        buffer_format(out, "%s ", kind);
        print_briefly(cx, out, named->name, PRINT_WRITE, MAX_NAME_BYTES);
    } else if (named->pid != NO_PROCESS) {
        buffer_format(out, "process %" PRId64, named->pid);
    } else {
        buffer_format(out, "an unnamed %s", kind);
    }
}

static void describe_mutex(Context *cx, Buffer *out, Value mutex) {
    describe_named(cx, out, "mutex", mutex);
    if (as_mutex(mutex)->owner == FALSE_VALUE) {
        buffer_append_text(out, ", which is locked and has no owner");
        return;
    }
    buffer_append_text(out, ", which ");
    describe_named(cx, out, "thread", as_mutex(mutex)->owner);
    buffer_append_text(out, " holds");
}

static void describe_wait(Context *cx, Buffer *out, const Process *process) {
    switch (process->reason) {
    case WAIT_THREAD:
        buffer_append_text(out, "waits for the end of ");
        describe_named(cx, out, "thread", process->waits_on);
        if (as_thread(process->waits_on)->thunk != FALSE_VALUE) {
            buffer_append_text(out, ", which has not been started");
        }
        break;
    case WAIT_MUTEX:
        buffer_append_text(out, "waits for ");
        describe_mutex(cx, out, process->waits_on);
        break;
    case WAIT_CONDITION:
        buffer_append_text(out, "waits for a signal on ");
        describe_named(cx, out, "condition variable", process->waits_on);
        break;
    case WAIT_YIELD:
        buffer_append_text(out, "yields to the threads that it has started");
        break;
    case WAIT_SLEEP:
        buffer_append_text(out, "sleeps for ever");
        break;
    case WAIT_SUSPENDED:
        buffer_append_text(out, "is suspended");
        break;
    case WAIT_FUTURE:
        buffer_format(out, "waits for the future of process %" PRId64,
                      as_future(process->waits_on)->pid);
        break;
    case WAIT_JOIN:
    case WAIT_BODY:
        describe_join(out, as_join(process->waits_on));
        break;
    case WAIT_LINK:
        buffer_append_text(out, "waits for a message on a link");
        break;
    case WAIT_CVAR:
        buffer_append_text(out, "waits on a cvar for a signal");
        break;
    case WAIT_PROMISE:
        buffer_format(out, "waits for a promise that process %" PRId64 " is forcing",
                      ((const Promise *)as_object(process->waits_on))->claimant->id);
        break;
    case WAIT_CLOSURE:
    case WAIT_REENTRY:
        buffer_format(out, "waits for an exclusive closure that process %" PRId64 " holds",
                      ((const Monitor *)as_object(process->waits_on))->holder->id);
        break;
    }
}

/* Of many processes it lists only the oldest and the youngest, which show who waits and what
 * for. */
void stop_for_deadlock(Worker *worker) {
    const Runtime *runtime = worker->runtime;
    const uint64_t count = (uint64_t)total_census(runtime).live;
    const uint64_t half = MAX_PROCESSES_LISTED / 2;
    const Process *process = youngest_process(worker->runtime);
    while (process->older != NULL) {
        process = process->older;
    }
    Buffer text = {0};
    buffer_append_text(&text, "deadlock: the main process has not ended and nothing can run");
    for (uint64_t i = 0; process != NULL; i++, process = process->younger) {
        if (i < half || i + half >= count) {
            buffer_append_text(&text, "\n  ");
            format_position(&text, process_position(process), runtime->world.invocation.name);
            buffer_append_text(&text, ": ");
            if (process->thread != FALSE_VALUE && as_named(process->thread)->name != FALSE_VALUE) {
                describe_named(worker_context(worker), &text, "thread", process->thread);
                buffer_append_text(&text, " in ");
            }
            describe_process(&text, process->id, process->kind, process->made_at);
            buffer_append_byte(&text, ' ');
            describe_wait(worker_context(worker), &text, process);
        } else if (i == half) {
            buffer_format(&text, "\n  ... and %" PRIu64 " more ...", count - 2 * half);
        }
    }
    if (runtime->repl != NULL) {
        survive_deadlock(worker, &text);
    }
    stop_with_text(worker, STATUS_DEADLOCK, &text);
}

void stop_here(Worker *worker, Unwind how) {
    const Problem *problem = how.problem;
    if (how.reason == UNWIND_OVERFLOW && worker->runtime->repl != NULL &&
        worker->transformer_depth == 0) {
        survive_overflow(worker, problem);
    }
    const Position position = worker_position(worker);
    Buffer text = {0};
    if (position.file != NULL && problem->status == STATUS_LIMIT) {
        format_position(&text, position, "");
        buffer_append_text(&text, ": ");
    }
    buffer_append_text(&text, problem->text);
    stop_with_text(worker, problem->status, &text);
}
