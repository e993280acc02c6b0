/* P-continuations and escape procedures. Each belongs to the process that captured it. When that
 * owner invokes it, it jumps, as in Scheme. When another process does, it leaves the owner a
 * request to jump, which is called a redirection, and itself carries on. Requests are taken in
 * order, and those behind one that ends the owner are void.
 *
 * interp/lib/core/control.scm wraps these objects in procedures, and runs the dynamic-wind
 * thunks. */
#pragma once

#include "interp/runtime/runtime.h"

typedef enum {
    CONTINUATION_FULL,
    CONTINUATION_ESCAPE,
    CONTINUATION_OWNERLESS, /* From call/sc: whichever process invokes it jumps. */
} ContinuationKind;

typedef struct {
    Header header;
    ContinuationKind kind;
    uint16_t transformer_depth;
    bool redirecting : 1; /* It was captured in a dynamic-wind thunk on the way to a request. */
    bool ending : 1;      /* The same, for a request that ends the owner. */
    bool final : 1;       /* Nothing is left of the owner's work, so a jump to it ends the owner. */
    Process *owner;
    int64_t owner_id;
    Frozen frames; /* None for an escape, which is itself the tag in its owner's stack. */
    DynamicState dynamic;
} Continuation;

/* Captures the continuation of the top frame, and makes that frame call `receiver` with it. */
void capture_continuation(Worker *worker, ContinuationKind kind, Value receiver);

/* Jumps or redirects. The calling primitive should return the result. */
Value invoke_continuation(Worker *worker, Value continuation, Value value);

/* Jumps, without running any dynamic-wind thunks. */
void reinstate_continuation(Worker *worker, Value continuation, Value value);

/* In an ordered operation: redirects the process to a call of (exit code). */
void request_exit(Worker *worker, Process *process, int code);

/* In an ordered operation: makes the running process jump to its oldest request, if it has one. */
void deliver_request(Worker *worker);

/* In an ordered operation: stops the running process until there is a request. */
void suspend_process(Worker *worker);
