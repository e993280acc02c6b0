#include "interp/object/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void unwind(Context *cx, Unwind how) {
    cx->unwinding = how;
    _longjmp(*cx->catcher, 1);
}

void begin_ordered(Context *cx) {
    begin_step(cx, (Step){.kind = STEP_ORDERED});
}

void begin_step(Context *cx, Step step) {
    announce(cx, step);
    ce_begin(cx->ce);
    if (cx->ce->ordered_depth == 1 && atomic_load(&cx->recalled)) {
        unwind(cx, (Unwind){.reason = UNWIND_RETRY});
    }
}

void end_ordered(Context *cx) {
    ce_end(cx->ce);
}

void stop_run(Context *cx, const Problem *problem) {
    cx->world->hooks.stop(cx, problem);
    abort();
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
    void *block = arena_allocate(cx->world->arena, bytes, &problem);
    if (block == NULL) {
        stop_run(cx, &problem);
    }
    return memset(block, 0, bytes);
}

void emit_event(Context *cx, Event event) {
    if (cx->world->tracing) {
        cx->world->hooks.emit(cx, &event);
    }
}

Value force_future(Context *cx, Value future) {
    Future *place = as_future(future);
    const Value value = observe(&place->value);
    if (value == UNBOUND) {
        unwind(cx, (Unwind){.reason = UNWIND_FORCE, .value = future});
    }
    /* The operation that determined it may have waited for a lock past this CE's time. */
    if (!cx->ce->native && place->determined_at > cx->ce->clock) {
        ce_charge(cx->ce, ACTIVITY_SPIN, place->determined_at - cx->ce->clock);
    }
    ce_charge(cx->ce, ACTIVITY_OVERHEAD, cx->machine->cost_force);
    if (cx->world->tracing && place->last_forcer != cx->pid) {
        place->last_forcer = cx->pid;
        emit_event(cx, (Event){.kind = EVENT_FORCE, .other = place->pid, .label = "ready"});
    }
    return value;
}
