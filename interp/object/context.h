/* What C code needs in order to work on PaiLisp objects from one CE.
 *
 * Two rules make that code simple:
 * - The collector runs only between VM instructions. Allocating never moves anything, so C code
 *   roots nothing. A value may be kept past a primitive only in an object, a cell or `roots`.
 * - C code never blocks. Where it would have to, it unwinds to the VM, which calls the same
 *   primitive again later. So a primitive forces and checks first, and has its effects last.
 *
 * Nothing may live in a C static: the CEs are separate OS processes under one engine and share one
 * under another. State goes in the World, which is in the arena, or in the Context. */
#pragma once

#include <setjmp.h>

#include "interp/config/machine.h"
#include "interp/object/objects.h"
#include "interp/object/step.h"
#include "sim/ce.h"
#include "sim/host/arena.h"
#include "support/buffer.h"
#include "traces/format/event.h"

typedef struct Context Context;

/* Values that C code keeps for the whole run. Each starts as #f. */
typedef enum {
    ROOT_SYSTEM_ENVIRONMENT,
    ROOT_USER_ENVIRONMENT,
    ROOT_LIBRARIES,
    ROOT_INPUT_PORT,
    ROOT_OUTPUT_PORT,
    ROOT_ERROR_PORT,
    ROOT_PROGRAM_NAME,
    ROOT_UNFORCED_FAILURES,
    ROOT_COUNT,
} Root;

/* What the layers above do for this one. */
typedef struct {
    /* Fills in time, CE, work, the running process and its position, and records the event. */
    void (*emit)(Context *cx, Event *event);
    /* Ends the run, adding where the running process is to the message. */
    void (*stop)(Context *cx, const Problem *problem);
    /* Only in a scheduled run: the next wait for the turn is for this step. */
    void (*announce)(Context *cx, Step step);
    /* Call it before using `random_state`, and before any effect: it may unwind. */
    void (*identify)(Context *cx);
    /* Applies a procedure from C, for macro transformers. Call it inside an ordered operation;
     * there is no collection meanwhile, and an error or an attempt to wait unwinds the caller. */
    Value (*call)(Context *cx, Value procedure, Value arguments);
} Hooks;

/* The program's surroundings. */
typedef struct {
    const char *name;
    const char *text;
    size_t text_length;
    const char *const *arguments;
    size_t argument_count;
    uint64_t seed;
    int input_fd;
    int output_fd;
    int error_fd;
} Surroundings;

/* What all CEs share. */
typedef struct {
    const Machine *machine;
    Arena *arena;
    Surroundings surroundings;
    Hooks hooks;
    bool tracing;
    bool scheduled; /* The run follows a schedule, not the clocks. */
    struct Heap *heap;
    struct SymbolTable *symbols;
    struct Streams *streams;                   /* Of interp/io. */
    struct Library *library;                   /* Of interp/syntax. */
    const struct Primitive *const *primitives; /* Tables, up to a NULL. */
    Cell *cells;
    struct Code *codes;
    Value roots[ROOT_COUNT];
} World;

typedef enum {
    UNWIND_RAISE, /* Raise `value`. */
    UNWIND_FORCE, /* Wait for the future `value`, then try again. */
    UNWIND_RETRY, /* Attend to an interrupt, then try again. */
    UNWIND_INPUT, /* Have the host run `read(argument)`, which may block, then try again. */
} UnwindReason;

typedef struct {
    UnwindReason reason;
    Value value;
    void (*read)(void *);
    void *argument;
} Unwind;

struct Context {
    Value *free; /* The part of this CE's chunk that needs no further ado. */
    Value *limit;
    Value *chunk_end;
    uint64_t unpaid_words; /* Allocated by the running primitive. */
    Ce *ce;
    World *world;
    const Machine *machine;
    bool watched;            /* memory_is_watched */
    int64_t pid;             /* Of the running process. */
    uint64_t *random_state;  /* The running process's. */
    const char *primitive;   /* The name of the running one, for messages; or NULL. */
    struct Scratch *scratch; /* The newest block of scratch memory. */
    atomic_bool recalled;    /* The running process has been killed or redirected. */
    bool out_of_stack;       /* Says which limit the run is being stopped for. */
    jmp_buf *catcher;
    Unwind unwinding;
};

/* Leaves the running primitive. The VM ends its ordered operations and frees its scratch memory. */
_Noreturn void unwind(Context *cx, Unwind how);

/* Begins an ordered operation in a primitive, before any of its effects: if the process has been
 * killed or redirected by then, the primitive is abandoned here. */
void begin_ordered(Context *cx);
void end_ordered(Context *cx);

/* The same as begin_ordered, for an operation of which a schedule search may know more. */
void begin_step(Context *cx, Step step);

static inline void announce(Context *cx, Step step) {
    if (cx->world->scheduled && cx->ce->ordered_depth == 0) {
        cx->world->hooks.announce(cx, step);
    }
}

_Noreturn void stop_run(Context *cx, const Problem *problem);

/* Ends the run with STATUS_LIMIT. */
_Noreturn void stop_at_limit(Context *cx, const char *format, ...) PRINTF_LIKE(2);

/* Zeroed memory in the arena, outside the heap, that the collector does not look at. */
void *allocate_shared(Context *cx, size_t bytes);

/* Records an event of the running process, if there is a trace. */
void emit_event(Context *cx, Event event);

/* Charges for a primitive's work beyond its fixed price, such as one step per element. */
static inline void spend_steps(Context *cx, size_t steps) {
    ce_charge(cx->ce, ACTIVITY_WORK, (Cycles)steps * cx->machine->cost_library_step);
}

Value force_future(Context *cx, Value future);

/* The value behind a future, and any other value itself. Unwinds if the future is not ready. */
static inline Value touch(Context *cx, Value value) {
    return is_future(value) ? force_future(cx, value) : value;
}
