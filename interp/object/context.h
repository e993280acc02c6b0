/* What C code needs in order to work on PaiLisp objects from one CE.
 *
 * Three rules keep that code simple:
 * - The collector runs only between VM instructions. Allocating never moves an object, so C code
 *   need not register its variables as roots. A value that must outlive a primitive has to be
 *   stored in an object, in a global variable's cell or in `World.roots`.
 * - C code never blocks. Where it would have to, it unwinds to the CE's main loop, which calls the
 *   same primitive again later. So a primitive forces and checks first, and has its effects last.
 * - No state lives in a C static, because the CEs are separate OS processes under one engine and
 *   share one under another. State goes in the World or in the Context. */
#pragma once

#include <setjmp.h>

#include "interp/config/machine.h"
#include "interp/object/objects.h"
#include "interp/object/observer.h"
#include "sim/ce.h"
#include "sim/host/arena.h"
#include "support/buffer.h"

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

typedef enum {
#define LOCK_KIND(enumerator, name) enumerator,
#include "interp/object/lock_kinds.def"
#include "support/hints.h"
#undef LOCK_KIND
    LOCK_KIND_COUNT,
} LockKind;

/* How the program was started. */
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
} Invocation;

/* The unused end of a chunk; see allocate.c. */
typedef struct {
    Value *free;
    Value *limit;
    Value *end;
} Room;

/* What all CEs share. It lives in the arena. */
typedef struct {
    const Machine *machine;
    Arena *arena;
    Invocation invocation;
    Observers observers;
    struct LineMeter *line_meter; /* Of interp/vm. NULL unless lines are followed. */
    bool lazy_futures;            /* The scheduling policy runs the body of a future in place. */
    bool has_local_operations;    /* See interp/parallel/local_steps.h. */
    bool follows_schedule;        /* A schedule orders the CEs, so their clocks mean nothing. */

    /* Applies a `define-macro` transformer. The expander lies below the VM, so it gets this from
     * interp/worker/transformer.c. Call it inside an ordered operation. There is no collection
     * meanwhile, and an error or an attempt to wait unwinds the caller. */
    Value (*call_transformer)(Context *cx, Value procedure, Value arguments);

    struct Heap *heap;
    Room compiler_room; /* Only one CE compiles at a time. */
    struct SymbolTable *symbols;
    struct Streams *streams;                   /* Of interp/io. */
    struct Library *library;                   /* Of interp/syntax. */
    const struct Primitive *const *primitives; /* Tables, up to a NULL. */
    Cell *cells;                               /* A list of all global variables. */
    uint32_t cells_placed;                     /* How many of them have a simulated address. */
    struct Code *codes;                        /* A list of all compiled code. */
    Value roots[ROOT_COUNT];
    BusyLock *free_list_lock; /* NULL unless CEs can wait for it; see costs.free_list. */
    Cycles lock_waits[LOCK_KIND_COUNT];
} World;

/* What the CE's main loop is to do after C code has unwound to it. */
typedef enum {
    UNWIND_RAISE,    /* Raise `value`. */
    UNWIND_FORCE,    /* Wait for the future `value`, then try again. */
    UNWIND_RETRY,    /* Handle an interrupt, then try again. */
    UNWIND_INPUT,    /* Have the host run `read(argument)`, which may block, then try again. */
    UNWIND_STOP,     /* End the run for `problem`. Whoever catches this must pass it on at once. */
    UNWIND_OVERFLOW, /* The same for a stack that is too deep, which the REPL survives. */
} UnwindReason;

typedef struct {
    UnwindReason reason;
    Value value;
    void (*read)(void *);
    void *argument;
    const Problem *problem;
} Unwind;

/* Stack buffers of one size that a CE keeps for reuse; see interp/vm/stack.c. */
enum {
    SPARE_SIZES = 4,
    SPARES_OF_A_SIZE = 31,
};

typedef struct {
    size_t count;
    Value *buffers[SPARES_OF_A_SIZE];
} Spares;

/* One CE's own state. */
struct Context {
    Value *free; /* Allocation takes the fast path while `free` stays below `limit`. */
    Value *limit;
    Value *chunk_end;
    uint64_t unpaid_words; /* Allocated by the running primitive, and not yet charged for. */
    Ce *ce;
    World *world;
    const Machine *machine;
    Observer *watcher;    /* The observer that watches the program's data, or NULL. */
    bool times_accesses;  /* The answer of ce_times_accesses. */
    bool orders_accesses; /* The answer of ce_orders_accesses. */
    bool hastened;        /* A what-if run: the present line's work costs half. */
    bool half_cycle_owed;
    int64_t pid;                     /* Of the running process. */
    uint64_t *random_state;          /* The running process's. */
    const char *primitive;           /* The name of the running primitive, for messages; or NULL. */
    struct Scratch *scratch;         /* The newest block of scratch memory. */
    atomic_bool process_interrupted; /* The running process has been killed or redirected. */
    jmp_buf *catcher;
    Unwind unwinding;

    /* The depth of the ordered operation in which it is compiling, or 0. The program's own room
     * and unpaid words are set aside meanwhile. */
    uint32_t compiling_depth;
    Room program_room;
    uint64_t program_unpaid_words;

    Spares spares[SPARE_SIZES];
};

/* ---- Leaving a primitive ---- */

/* Jumps to the innermost catcher, which ends the primitive's ordered operations and frees its
 * scratch memory. */
_Noreturn void unwind(Context *cx, Unwind how);
_Noreturn void unwind_to_retry(Context *cx);

static inline bool ends_run(Unwind how) {
    return how.reason == UNWIND_STOP || how.reason == UNWIND_OVERFLOW;
}

/* These end the run. The last two do so with STATUS_LIMIT, and say where the running process is. */
_Noreturn void stop_run(Context *cx, const Problem *problem);
_Noreturn void stop_at_limit(Context *cx, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void stop_at_stack_limit(Context *cx);

/* ---- Observers ---- */

/* Call it before the CEs start. */
void world_add_observer(World *world, Observer *observer);

void notify_event(Context *cx, const Event *event, bool here);
void notify_step(Context *cx, Step step);
void notify_charges(Context *cx);
void notify_allocation(Context *cx, size_t words);

static inline bool events_are_observed(const Context *cx) {
    return cx->world->observers.want_events;
}

/* Tells the observers of an event at this CE's present time. */
static inline void report_event(Context *cx, Event event) {
    if (events_are_observed(cx)) {
        notify_event(cx, &event, false);
    }
}

/* The same for an event that happens at the running process's place in the source. */
static inline void report_event_here(Context *cx, Event event) {
    if (events_are_observed(cx)) {
        notify_event(cx, &event, true);
    }
}

/* Tells the observers what the CE will do when it next gets the turn. */
static inline void announce_step(Context *cx, Step step) {
    if (cx->world->observers.want_steps && cx->ce->ordered_depth == 0) {
        notify_step(cx, step);
    }
}

static inline bool is_watched(const Context *cx) {
    return UNLIKELY(cx->watcher != NULL);
}

/* What a macro's transformer does is a part of compiling, and is not reported. */
static inline void report_access(Context *cx, const DataAccess *access) {
    if (is_watched(cx) && cx->compiling_depth == 0) {
        cx->watcher->on_access(cx->watcher, cx, access);
    }
}

static inline void report_object(Context *cx, const Value *start) {
    if (is_watched(cx)) {
        cx->watcher->on_object(cx->watcher, cx, start);
    }
}

static inline void report_ordering(Context *cx, Ordering ordering) {
    if (is_watched(cx)) {
        cx->watcher->on_ordering(cx->watcher, cx, ordering);
    }
}

/* The same for the running process, and for a given one. */
static inline void report_order(Context *cx, OrderKind kind, Value object) {
    report_ordering(cx, (Ordering){.kind = kind, .object = object});
}

static inline void report_order_of(Context *cx, struct Process *process, OrderKind kind,
                                   Value object) {
    report_ordering(cx, (Ordering){.kind = kind, .object = object, .process = process});
}

/* ---- Ordered operations and time ---- */

/* Begins an ordered operation in a primitive. Call it before any of the primitive's effects: if the
 * process has been killed or redirected by then, the primitive is abandoned here. */
void begin_ordered(Context *cx);
void end_ordered(Context *cx);

/* Inside an ordered operation: makes the rest of it part of compiling, which the simulated machine
 * does not see. The clock stands still, objects are made in the compiler's space of the heap, and
 * no access reaches a cache. end_ordered ends it. */
void begin_compiling(Context *cx);

static inline bool is_compiling(const Context *cx) {
    return cx->compiling_depth > 0;
}

/* Like begin_ordered, and tells the observers what the operation touches. */
void begin_step(Context *cx, Step step);

/* The same for a step of the kernel. If `may_be_local`, it may begin as a local operation, which
 * the caller must widen if need be, before any of its effects. See interp/parallel/local_steps.h.
 */
void begin_kernel_step(Context *cx, StepKind kind, bool may_be_local);
void widen_step(Context *cx);

/* Call it after waiting for the turn. A process that was killed or redirected meanwhile must have
 * no further effect, so this unwinds. */
void retry_if_interrupted(Context *cx);

/* Inside an ordered operation: charges for holding one of the runtime's locks for `hold` cycles. */
void pass_lock(Context *cx, SimLock *lock, LockKind kind, Cycles hold);

/* What the present line pays for work that has this price. */
static inline Cycles own_work(Context *cx, Cycles price) {
    if (!cx->hastened) {
        return price;
    }
    const Cycles halves = price + cx->half_cycle_owed;
    cx->half_cycle_owed = (halves & 1) != 0;
    return (halves - cx->half_cycle_owed) / 2;
}

static inline void spend_work(Context *cx, Cycles price) {
    ce_charge(cx->ce, ACTIVITY_WORK, own_work(cx, price));
}

/* Charges for a primitive's work beyond its fixed price, such as one step per element. */
static inline void spend_steps(Context *cx, size_t steps) {
    spend_work(cx, (Cycles)steps * cx->machine->cost_library_step);
}

/* ---- Memory and futures ---- */

/* Zeroed memory in the arena, outside the heap, that the collector does not look at. */
void *allocate_shared(Context *cx, size_t bytes);

Value force_future(Context *cx, Value future);

/* The value of a future, and any other value itself. Unwinds if the future is not ready. */
static inline Value touch(Context *cx, Value value) {
    return is_future(value) ? force_future(cx, value) : value;
}
