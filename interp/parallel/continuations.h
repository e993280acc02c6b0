/* P-continuations and escape procedures. Their owner jumps; anybody else leaves the owner a request
 * and carries on. The library wraps them in procedures and runs the dynamic-wind thunks. */
#pragma once

#include "interp/runtime/runtime.h"

typedef enum {
    CONTINUATION_FULL,
    CONTINUATION_ESCAPE,
    CONTINUATION_OWNERLESS, /* Whoever invokes it takes it over. */
} ContinuationKind;

typedef struct {
    Header header;
    ContinuationKind kind;
    uint16_t transformer_depth;
    bool redirecting; /* It was captured in a dynamic-wind thunk on the way to a request. */
    Process *owner;
    int64_t owner_id;
    Frozen frames; /* None for an escape, which is itself the tag in its owner's stack. */
    DynamicState dynamic;
} Continuation;

/* Captures the continuation of the top frame, and has that frame call `receiver` with it. */
void capture_continuation(Worker *worker, ContinuationKind kind, Value receiver);

/* Returns what the primitive should. */
Value invoke_continuation(Worker *worker, Value continuation, Value value);

/* Jumps, without running any dynamic-wind thunks. */
void reinstate_continuation(Worker *worker, Value continuation, Value value);

/* In an ordered operation: sets the running process on its way to its oldest request, if any. */
void deliver_request(Worker *worker);

/* In an ordered operation: stops the running process until there is a request. */
void suspend_process(Worker *worker);
