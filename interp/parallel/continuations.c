/* A full continuation holds frozen frames (see interp/vm/control.h). An escape holds none: it is
 * pushed on the stack as a tag, and invoking it pops the stack back to that tag. */
#include "interp/parallel/continuations.h"

#include "interp/compile/toplevel.h"
#include "interp/object/allocate.h"
#include "interp/object/errors.h"
#include "interp/parallel/lazy_tasks.h"
#include "interp/parallel/monitors.h"
#include "interp/process/failures.h"
#include "interp/process/interrupts.h"
#include "interp/process/lifecycle.h"
#include "interp/runtime/deadlines.h"
#include "interp/runtime/positions.h"
#include "interp/vm/control.h"

/* In a request, in place of the continuation. */
#define TO_EXIT FALSE_VALUE

/* The price is that of the paper's interpreter, which copies the whole stack each way. Its stack is
 * never empty: at the bottom is one more frame, which ends the process. An escape copies nothing.
 */
static void spend_on_frames(Worker *worker, Cycles fixed, const Continuation *continuation) {
    const Cycles frames =
        continuation->kind == CONTINUATION_ESCAPE ? 0 : (Cycles)continuation->frames.frames + 1;
    spend_work(worker_context(worker), fixed + frames * worker_machine(worker)->cost_copy_frame);
}

static Continuation *make_continuation(Worker *worker, ContinuationKind kind) {
    Process *process = worker->process;
    Continuation *continuation =
        NEW_OBJECT(worker_context(worker), TYPE_CONTINUATION, Continuation, frames.segment);
    continuation->kind = kind;
    continuation->transformer_depth = (uint16_t)worker->transformer_depth;
    continuation->redirecting = process->redirecting;
    continuation->ending = process->ending;
    continuation->final = stack_is_at_end(worker->vm.stack);
    continuation->owner = process;
    continuation->owner_id = process->id;
    continuation->dynamic = process->dynamic;
    return continuation;
}

/* A call/ep in tail position of another reuses its escape, so a loop through it needs no space. */
static Continuation *capture_escape(Worker *worker) {
    Stack *stack = worker->vm.stack;
    const Value tag = stack_top_tag(stack);
    if (tag != FALSE_VALUE && ((Continuation *)as_object(tag))->owner_id == worker->process->id) {
        return as_object(tag);
    }
    Continuation *continuation = make_continuation(worker, CONTINUATION_ESCAPE);
    stack_push_tag(worker_context(worker), stack, object_value(continuation));
    return continuation;
}

void capture_continuation(Worker *worker, ContinuationKind kind, Value receiver) {
    Context *cx = worker_context(worker);
    Continuation *continuation = NULL;
    if (kind == CONTINUATION_ESCAPE) {
        continuation = capture_escape(worker);
    } else {
        continuation = make_continuation(worker, kind);
        continuation->frames = stack_freeze(cx, worker->vm.stack);
    }
    if (kind != CONTINUATION_OWNERLESS) {
        worker->process->interruptible = true;
        worker->vm.solo = false;
    }
    spend_on_frames(worker, cx->machine->cost_capture, continuation);
    const Value value = object_value(continuation);
    if (kind == CONTINUATION_OWNERLESS) {
        report_order(cx, ORDER_RELEASE, value);
    }
    stack_call(cx, worker->vm.stack, receiver, &value, 1);
}

static bool has_expired(const Process *process, Value continuation) {
    return ((const Continuation *)as_object(continuation))->kind == CONTINUATION_ESCAPE &&
           !stack_has_tag(&process->stack, continuation);
}

_Noreturn static void raise_expired(Context *cx) {
    cx->primitive = NULL;
    raise_error(cx, "an escape procedure was invoked after its call/ep had returned");
}

void reinstate_continuation(Worker *worker, Value continuation, Value value) {
    const Continuation *place = as_object(continuation);
    Process *process = worker->process;
    if (place->kind != CONTINUATION_ESCAPE) {
        stack_reinstate(worker->vm.stack, place->frames, value);
    } else if (!stack_escape(worker->vm.stack, continuation, value)) {
        raise_expired(worker_context(worker));
    }
    if (place->kind == CONTINUATION_OWNERLESS) {
        report_order(worker_context(worker), ORDER_ACQUIRE, continuation);
    }
    const DynamicState old = process->dynamic;
    process->dynamic = place->dynamic;
    if (process->dynamic.priority != old.priority) {
        adjust_to_process(worker);
    }
    process->timer.dispatch = DISPATCH_NONE;
    if (is_critical(process) || process->dynamic.critical != old.critical) {
        set_critical_depth(worker, process->dynamic.critical);
    }
    if (place->owner_id != process->id) {
        process->has_foreign_frames = true;
    }
    spend_on_frames(worker, worker_machine(worker)->cost_invoke, place);
    forget_handled_failure(process);
    /* A dynamic-wind thunk that jumps out of the way to the end has saved its process. */
    process->ending = process->ending && (place->final || place->ending);
    if (process->redirecting && !place->redirecting) {
        /* The thunks are over. Requests that came meanwhile are next. */
        process->redirecting = false;
        interrupt_self(worker);
    }
}

/* Returns whether the jump has to go by way of dynamic-wind thunks. */
static bool jump(Worker *worker, Value continuation, Value value) {
    Context *cx = worker_context(worker);
    const Continuation *place = as_object(continuation);
    if (place->dynamic.winds == worker->process->dynamic.winds) {
        reinstate_continuation(worker, continuation, value);
        return false;
    }
    if (has_expired(worker->process, continuation)) {
        raise_expired(cx);
    }
    const Value arguments[] = {place->dynamic.winds, continuation, value};
    stack_call(cx, worker->vm.stack, built_in_value(cx, "%wind-and-reinstate"), arguments, 3);
    return true;
}

/* Makes the owner notice a request soon. Two kinds of waiting owner are left alone: a body that
 * waits to get its closure back, and a process that is blocked in a dynamic-wind thunk on the
 * way to an earlier request. */
static void alert_owner(Worker *worker, Process *owner) {
    const int64_t by = worker->process->id;
    if (owner->state == PROCESS_RUNNING) {
        interrupt_process(worker, owner);
    }
    if (owner->state != PROCESS_WAITING || owner->reason == WAIT_REENTRY ||
        (owner->redirecting && owner->reason != WAIT_SUSPENDED)) {
        return;
    }
    owner->redirecting = false;
    if (owner->reason == WAIT_CVAR) {
        leave_cvar(worker, owner, by);
    } else {
        resume_process(worker, owner, by);
    }
}

static void leave_request(Worker *worker, Process *owner, Value continuation, Value value) {
    Context *cx = worker_context(worker);
    const Value entry = cons(cx, cons(cx, continuation, value), NIL);
    report_order(cx, ORDER_RELEASE, continuation);
    if (owner->requests == NIL) {
        owner->requests = entry;
    } else {
        as_pair(owner->last_request)->cdr = entry;
    }
    owner->last_request = entry;
    spend_overhead(worker, cx->machine->cost_object_lock);
    report_event_here(worker_context(worker),
                      (Event){.kind = EVENT_REDIRECT, .pid = owner->id, .other = cx->pid});
    alert_owner(worker, owner);
}

void request_exit(Worker *worker, Process *process, int code) {
    leave_request(worker, process, TO_EXIT, make_fixnum(code));
}

/* A process that has taken over another's frames also owns the escapes whose tags lie in them. */
static bool is_own(const Process *process, Value continuation) {
    const Continuation *place = as_object(continuation);
    return place->owner_id == process->id || place->kind == CONTINUATION_OWNERLESS ||
           (place->kind == CONTINUATION_ESCAPE && process->has_foreign_frames &&
            stack_has_tag(&process->stack, continuation));
}

/* An owner that is ending still takes the requests that its last dynamic-wind thunks wait for. */
static bool takes_request(const Process *owner, const Continuation *place) {
    return owner->id == place->owner_id && (!owner->ending || (place->ending && !place->final));
}

Value invoke_continuation(Worker *worker, Value continuation, Value value) {
    const Continuation *place = as_object(continuation);
    if (place->transformer_depth != worker->transformer_depth) {
        worker->vm.cx.primitive = NULL;
        raise_error(worker_context(worker),
                    "a continuation cannot enter or leave a macro transformer");
    }
    if (is_own(worker->process, continuation)) {
        jump(worker, continuation, value);
        return TRANSFER;
    }
    begin_kernel(worker_context(worker));
    Process *owner = place->owner;
    /* A waiting owner must not lose its place in a queue for a request that comes to nothing. */
    if (takes_request(owner, place) &&
        !(owner->state == PROCESS_WAITING && has_expired(owner, continuation))) {
        leave_request(worker, owner, continuation, value);
    }
    return end_kernel(worker, UNSPECIFIED);
}

void deliver_request(Worker *worker) {
    Context *cx = worker_context(worker);
    Process *process = worker->process;
    while (process->requests != NIL && !process->redirecting) {
        const Value request = car(process->requests);
        process->requests = cdr(process->requests);
        report_order(cx, ORDER_ACQUIRE, car(request));
        const bool exits = car(request) == TO_EXIT;
        const bool expired = !exits && has_expired(process, car(request));
        if (exits || (!expired && ((const Continuation *)as_object(car(request)))->final)) {
            process->ending = true;
            process->requests = NIL;
        }
        if (process->requests == NIL) {
            process->last_request = NIL;
        }
        if (exits) {
            const Value code = cdr(request);
            stack_call(cx, worker->vm.stack, built_in_value(cx, "exit"), &code, 1);
            process->redirecting = true;
        } else if (!expired) {
            process->redirecting = jump(worker, car(request), cdr(request));
            if (process->requests != NIL) {
                interrupt_self(worker);
            }
            return;
        }
    }
}

void suspend_process(Worker *worker) {
    Process *process = worker->process;
    if (process->requests == NIL) {
        block_process(worker, WAIT_SUSPENDED, FALSE_VALUE);
    } else {
        /* The requests were held back until a dynamic-wind thunk ends. That thunk now suspends,
         * and only a request can wake it, so they are let through. */
        process->redirecting = false;
        interrupt_self(worker);
    }
}
