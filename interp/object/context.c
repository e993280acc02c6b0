/* Unwinding, the calls to observers, and forcing a future. */
#include "interp/object/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "interp/object/scratch.h"

void unwind(Context *cx, Unwind how) {
    cx->unwinding = how;
    _longjmp(*cx->catcher, 1);
}

/* A program of futures does this all the time, so it sets only the fields that are needed. */
_Noreturn static void unwind_to_force(Context *cx, Value future) {
    cx->unwinding.reason = UNWIND_FORCE;
    cx->unwinding.value = future;
    _longjmp(*cx->catcher, 1);
}

void unwind_to_retry(Context *cx) {
    unwind(cx, (Unwind){.reason = UNWIND_RETRY});
}

void retry_if_interrupted(Context *cx) {
    if (cx->ce->ordered_depth == 1 && atomic_load(&cx->process_interrupted)) {
        unwind_to_retry(cx);
    }
}

void begin_ordered(Context *cx) {
    begin_kernel_step(cx, STEP_ORDERED, false);
}

void begin_step(Context *cx, Step step) {
    announce_step(cx, step);
    ce_begin_ordered(cx->ce);
    retry_if_interrupted(cx);
}

void begin_kernel_step(Context *cx, StepKind kind, bool may_be_local) {
    if (cx->world->observers.want_steps) {
        announce_step(cx, (Step){.kind = kind});
    }
    if (may_be_local && cx->world->has_local_operations && cx->ce->ordered_depth == 0) {
        ce_begin_local(cx->ce);
    } else {
        ce_begin_ordered(cx->ce);
    }
    retry_if_interrupted(cx);
}

void widen_step(Context *cx) {
    ce_widen(cx->ce);
    retry_if_interrupted(cx);
}

/* Makes the CE allocate from `room`, and returns the room that it had. */
static Room exchange_room(Context *cx, Room room) {
    const Room old = {cx->free, cx->limit, cx->chunk_end};
    cx->free = room.free;
    cx->limit = room.limit;
    cx->chunk_end = room.end;
    return old;
}

void begin_compiling(Context *cx) {
    if (!is_compiling(cx)) {
        cx->compiling_depth = cx->ce->ordered_depth;
        cx->program_room = exchange_room(cx, cx->world->compiler_room);
        cx->program_unpaid_words = cx->unpaid_words;
        ce_stop_clock(cx->ce);
    }
}

static void end_compiling(Context *cx) {
    ce_restart_clock(cx->ce);
    cx->unpaid_words = cx->program_unpaid_words;
    cx->world->compiler_room = exchange_room(cx, cx->program_room);
    cx->compiling_depth = 0;
}

void end_ordered(Context *cx) {
    if (cx->compiling_depth == cx->ce->ordered_depth) {
        end_compiling(cx);
    }
    ce_end_ordered(cx->ce);
}

void pass_lock(Context *cx, SimLock *lock, LockKind kind, Cycles hold) {
    const Machine *machine = cx->machine;
    if (machine->removes_process_locks &&
        (kind == LOCK_OF_RUN_QUEUE || kind == LOCK_OF_FUTURE || kind == LOCK_OF_JOIN)) {
        return;
    }
    if (machine->removes_run_queue_waits && kind == LOCK_OF_RUN_QUEUE) {
        lock->free_at = 0;
    }
    const Cycles spun = ce_pass_lock(cx->ce, lock, hold);
    if (spun != 0) { /* A local operation never spins, and must not write here. */
        cx->world->lock_waits[kind] += spun;
    }
}

/* The problem is copied because unwinding discards the caller's frame. */
_Noreturn static void unwind_with_problem(Context *cx, UnwindReason reason,
                                          const Problem *problem) {
    Problem *copy = scratch_allocate(cx, sizeof *copy);
    *copy = *problem;
    unwind(cx, (Unwind){.reason = reason, .problem = copy});
}

void stop_run(Context *cx, const Problem *problem) {
    unwind_with_problem(cx, UNWIND_STOP, problem);
}

void stop_at_stack_limit(Context *cx) {
    Problem problem;
    problem_set(&problem, STATUS_LIMIT, "the recursion is too deep: heap.max_stack_bytes is %lld",
                (long long)cx->machine->heap_stack_bytes);
    unwind_with_problem(cx, UNWIND_OVERFLOW, &problem);
}

void stop_at_limit(Context *cx, const char *format, ...) {
    Problem problem = {.status = STATUS_LIMIT};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem.text, sizeof problem.text, format, arguments);
    va_end(arguments);
    stop_run(cx, &problem);
}

void *allocate_shared(Context *cx, size_t bytes) {
    Problem problem;
    void *block = arena_allocate_zeroed(cx->world->arena, bytes, &problem);
    if (block == NULL) {
        stop_run(cx, &problem);
    }
    return block;
}

void world_add_observer(World *world, Observer *observer) {
    Observers *observers = &world->observers;
    const size_t alignment = _Alignof(uint64_t);
    observer->note_offset = observers->note_bytes;
    observer->next = observers->first;
    observers->first = observer;
    observers->want_events |= observer->on_event != NULL;
    observers->want_steps |= observer->on_step != NULL;
    observers->note_bytes += (observer->note_bytes + alignment - 1) / alignment * alignment;
}

void notify_event(Context *cx, const Event *event, bool here) {
    for (Observer *observer = cx->world->observers.first; observer != NULL;
         observer = observer->next) {
        if (observer->on_event != NULL) {
            observer->on_event(observer, cx, event, here);
        }
    }
}

void notify_step(Context *cx, Step step) {
    for (Observer *observer = cx->world->observers.first; observer != NULL;
         observer = observer->next) {
        if (observer->on_step != NULL) {
            observer->on_step(observer, cx, step);
        }
    }
}

void notify_charges(Context *cx) {
    for (Observer *observer = cx->world->observers.first; observer != NULL;
         observer = observer->next) {
        if (observer->on_charges != NULL) {
            observer->on_charges(observer, cx);
        }
    }
}

void notify_allocation(Context *cx, size_t words) {
    for (Observer *observer = cx->world->observers.first; observer != NULL;
         observer = observer->next) {
        if (observer->on_allocation != NULL) {
            observer->on_allocation(observer, cx, words);
        }
    }
}

Value force_future(Context *cx, Value future) {
    Future *place = as_future(future);
    const Value value = load_acquire(&place->value);
    if (value == UNBOUND) {
        unwind_to_force(cx, future);
    }
    report_order(cx, ORDER_ACQUIRE, future);
    /* The operation that determined the future may end later than this CE's present time. */
    ce_spin_until(cx->ce, place->determined_at);
    ce_charge(cx->ce, ACTIVITY_OVERHEAD, cx->machine->cost_force);
    if (events_are_observed(cx) && place->last_forcer != cx->pid) {
        place->last_forcer = cx->pid;
        report_event_here(
            cx,
            (Event){.kind = EVENT_FORCE, .pid = cx->pid, .other = place->pid, .label = "ready"});
    }
    return value;
}
