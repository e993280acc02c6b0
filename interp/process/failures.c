/* Makes failures, and words the messages about them. */
#include "interp/process/failures.h"

#include <inttypes.h>
#include <stdio.h>

#include "interp/object/allocate.h"
#include "interp/syntax/exporters.h"
#include "interp/text/printer.h"

enum {
    MAX_VALUE_BYTES = 200,
    MAX_MESSAGE_BYTES = 1000,
    MAX_IRRITANTS = 8,
    MAX_WARNINGS = 5,
};

static Failure *as_failure(Value value) {
    return as_object(value);
}

void forget_handled_failure(Process *process) {
    if (process->reraised != FALSE_VALUE &&
        !has_type(as_failure(process->reraised)->payload, TYPE_ERROR)) {
        process->reraised = FALSE_VALUE;
    }
}

Value make_failure(Worker *worker, Value payload) {
    Process *process = worker->process;
    const Value reraised = process->reraised;
    forget_handled_failure(process);
    if (reraised != FALSE_VALUE && as_failure(reraised)->payload == payload) {
        return reraised;
    }
    Failure *failure = NEW_OBJECT(worker_context(worker), TYPE_FAILURE, Failure, payload);
    failure->pid = process->id;
    failure->kind = process->kind;
    failure->ce = process->ce;
    failure->made_at = process->made_at;
    failure->forced = true;
    failure->payload = payload;
    take_backtrace(worker, &failure->backtrace);
    return object_value(failure);
}

static void describe_payload(Context *cx, Buffer *out, Value payload) {
    if (!has_type(payload, TYPE_ERROR)) {
        buffer_append_text(out, "uncaught exception: ");
        print_briefly(cx, out, payload, PRINT_WRITE, MAX_VALUE_BYTES);
        return;
    }
    const Error *error = as_object(payload);
    print_briefly(cx, out, error->message, PRINT_DISPLAY, MAX_MESSAGE_BYTES);
    Value rest = error->irritants;
    for (size_t i = 0; is_pair(rest) && i < MAX_IRRITANTS; i++) {
        buffer_append_byte(out, ' ');
        print_briefly(cx, out, car(rest), PRINT_WRITE, MAX_VALUE_BYTES);
        rest = cdr(rest);
    }
    if (is_pair(rest)) {
        buffer_append_text(out, " ...");
    }
    if (error->kind == ERROR_UNBOUND && is_symbol(car(error->irritants))) {
        Buffer imports = {0};
        append_imports_for(&imports, as_symbol(car(error->irritants))->name);
        if (imports.length > 0) {
            buffer_format(out, "; it comes with %s", buffer_text(&imports));
        }
        buffer_free(&imports);
    }
}

static Position own_position(Value payload) {
    return has_type(payload, TYPE_ERROR) ? ((const Error *)as_object(payload))->position
                                         : (Position){0};
}

static void describe_cause(Context *cx, Buffer *out, const Failure *failure) {
    Position position = own_position(failure->payload);
    if (position.file == NULL) {
        const Backtrace *backtrace = &failure->backtrace;
        position = backtrace->count > 0 ? backtrace->frames[0].position : failure->made_at;
    }
    format_position(out, position, cx->world->invocation.name);
    buffer_append_text(out, ": ");
    describe_payload(cx, out, failure->payload);
}

static void describe_backtrace(Buffer *out, const Backtrace *backtrace) {
    for (size_t i = 0; i < backtrace->count; i++) {
        const BacktraceFrame *frame = &backtrace->frames[i];
        buffer_append_text(out, "\n    at ");
        format_position(out, frame->position, "");
        if (frame->procedure != NULL) {
            buffer_format(out, " in %.100s", frame->procedure->name);
        }
        if (frame->repeats > 1) {
            buffer_format(out, " (%" PRIu64 " times)", frame->repeats);
        }
    }
    if (backtrace->truncated) {
        buffer_append_text(out, "\n    ...");
    }
}

static bool is_fault_in_text(Value payload) {
    if (!has_type(payload, TYPE_ERROR)) {
        return false;
    }
    const ErrorKind kind = ((const Error *)as_object(payload))->kind;
    return kind == ERROR_READ || kind == ERROR_SYNTAX;
}

void describe_failure(Worker *worker, Buffer *out, Value failure) {
    const Failure *place = as_failure(failure);
    const Process *process = worker->process;
    describe_cause(worker_context(worker), out, place);
    if (is_fault_in_text(place->payload) && place->backtrace.count == 0) {
        return;
    }
    buffer_append_text(out, "\n  in ");
    describe_process(out, place->pid, place->kind, place->made_at);
    buffer_format(out, " on CE %" PRIu32, place->ce);
    describe_backtrace(out, &place->backtrace);
    if (place->pid != process->id) {
        Backtrace here;
        take_backtrace(worker, &here);
        buffer_append_text(out, "\n  raised again in ");
        describe_process(out, process->id, process->kind, process->made_at);
        buffer_format(out, " on CE %" PRIu32, process->ce);
        describe_backtrace(out, &here);
    }
}

/* Only a few are kept, so that endlessly failing futures do not fill the heap. */
void note_failure_unforced(Worker *worker, Value failure) {
    Runtime *runtime = worker->runtime;
    if (!as_failure(failure)->forced) {
        return;
    }
    as_failure(failure)->forced = false;
    runtime->unforced_failures++;
    Value *kept = &runtime->world.roots[ROOT_UNFORCED_FAILURES];
    if (*kept == FALSE_VALUE) {
        *kept = make_slots(worker_context(worker), TYPE_VECTOR, MAX_WARNINGS, FALSE_VALUE);
    }
    Value *slots = as_vector(*kept)->items;
    for (size_t i = 0; i < MAX_WARNINGS; i++) {
        if (slots[i] == FALSE_VALUE) {
            slots[i] = failure;
            return;
        }
    }
}

void note_failure_forced(Worker *worker, Value failure) {
    Runtime *runtime = worker->runtime;
    if (as_failure(failure)->forced) {
        return;
    }
    as_failure(failure)->forced = true;
    runtime->unforced_failures--;
    Value *slots = as_vector(runtime->world.roots[ROOT_UNFORCED_FAILURES])->items;
    for (size_t i = 0; i < MAX_WARNINGS; i++) {
        if (slots[i] == failure) {
            slots[i] = FALSE_VALUE;
        }
    }
}

void write_warnings(Worker *worker) {
    Runtime *runtime = worker->runtime;
    uint64_t unreported = runtime->unforced_failures;
    Buffer text = {0};
    for (size_t i = 0; unreported > 0 && i < MAX_WARNINGS; i++) {
        const Value failure = as_vector(runtime->world.roots[ROOT_UNFORCED_FAILURES])->items[i];
        if (failure != FALSE_VALUE) {
            buffer_append_text(&text, as_failure(failure)->kind == PROCESS_THREAD
                                          ? "warning: a thread failed and was never joined: "
                                          : "warning: a future failed and was never forced: ");
            describe_cause(worker_context(worker), &text, as_failure(failure));
            buffer_append_byte(&text, '\n');
            unreported--;
        }
    }
    if (unreported > 0) {
        buffer_format(&text, "warning: %" PRIu64 " more futures failed and were never forced\n",
                      unreported);
    }
    snprintf(runtime->warnings, sizeof runtime->warnings, "%s", buffer_text(&text));
    buffer_free(&text);
}
