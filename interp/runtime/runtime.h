/* The state of the kernel: the part of the PaiLisp runtime that makes, schedules and ends
 * processes.
 *
 * Every change to this state is made inside one ordered operation (see sim/ce.h), so the kernel
 * needs no other locking on the host. The SimLocks here only decide what an operation costs in
 * simulated time.
 *
 * A worker that has no process is always inside an ordered operation. The operation in which its
 * process stopped continues into the search for the next, which saves a hand-off. */
#pragma once

#include "interp/runtime/census.h"
#include "interp/runtime/counters.h"
#include "interp/runtime/figures.h"
#include "interp/runtime/priority_queue.h"
#include "interp/runtime/process.h"
#include "interp/vm/vm.h"

typedef struct RunQueue {
    ProcessQueue processes;
    SimLock lock;
    uint32_t ce;    /* Whose local queue it is. */
    bool exclusive; /* Only its own CE takes from it. */
} RunQueue;

typedef struct {
    struct Message *first;
    struct Message *last;
} Mailbox;

/* A process that has attached itself to a CE's links. It may have ended since. */
typedef struct Listener {
    struct Listener *older;
    Process *process;
    int64_t id;
} Listener;

/* A CE's end of its links. */
typedef struct {
    Mailbox data;
    Mailbox interrupts;
    _Atomic Cycles interrupt_at; /* When the first interrupt arrives; read at any time. */
    Listener *listeners;         /* The newest first. */
} Links;

typedef struct Runtime Runtime;

/* What runs PaiLisp on one CE. */
typedef struct Worker {
    Vm vm; /* First, so that a primitive can get from its context to the worker. */
    Runtime *runtime;
    Process *process; /* The running process, or NULL. */

    RunQueue local;    /* The policy decides what waits here. Other CEs may steal from it. */
    RunQueue reserved; /* Processes that only this CE may run. */
    RunQueue arrivals; /* Processes that have migrated here. */
    bool idle;
    Census *census; /* Where it counts: `own_census` with local operations, or the runtime's. */
    Census own_census;
    int64_t next_id; /* The ids from here to `ids_end` are set aside for local operations. */
    int64_t ids_end;

    /* For interp/process/placement.c. */
    bool awaits_swap;         /* It has sent its process away, and waits for one in exchange. */
    struct Worker *swap_with; /* The worker that waits for this one's process. */
    int32_t watched_location; /* The stack's location when `swap_at` was set. */

    /* The deadlines of interp/runtime/deadlines.h. */
    Cycles swap_at;
    Cycles slice_end;
    Cycles interrupt_at;

    uint64_t state_a_lap_ago; /* For interp/runtime/spinning.c. */
    Links links;
    int64_t marks_counted;      /* Its share of Census.marks. */
    uint32_t transformer_depth; /* How many macro transformers are running on its C stack. */
} Worker;

/* The time inside `measure` forms. */
typedef struct {
    uint64_t depth; /* How many `measure` forms are under way. */
    Cycles since;
    Cycles total;
    bool used;
    Cycles idle; /* Of all CEs within `total`. While a form is open, less their total before it. */
} Measurement;

struct Runtime {
    World world;
    const struct Policy *policy;
    struct Repl *repl; /* NULL unless the main process reads, evaluates and prints. */
    Worker *workers[MAX_CES];

    Census *censuses[1 + MAX_CES]; /* The one below, and then those that the workers use. */
    size_t census_count;
    Census census;
    int64_t next_id;
    int64_t joins_made;
    int64_t monitors_made;

    RunQueue shared;           /* Any CE takes from it. */
    PriorityQueue prioritised; /* All whose priority is not 0, under the same lock. */
    uint64_t arrivals;
    _Atomic uint32_t idle_count; /* Lazy futures read it outside ordered operations. */
    uint32_t reading_count;      /* CEs whose process waits for the host's input. */
    struct Collection *collection;
    Process *first_alarm;
    bool skips_to_alarm; /* Under a schedule: all CEs only spin, so the first alarm is to ring. */
    _Atomic Cycles
        thread_slice; /* The time slice if the machine has none; 0 until a thread starts. */

    uint64_t unforced_failures;
    Counters counters;
    Measurement measurement;
    Figures figures;
    int exit_code;
    char warnings[PROBLEM_TEXT_BYTES];
};

static inline Worker *context_worker(Context *cx) {
    return (Worker *)cx;
}

static inline Context *worker_context(Worker *worker) {
    return &worker->vm.cx;
}

static inline Ce *worker_ce(const Worker *worker) {
    return worker->vm.cx.ce;
}

static inline const Machine *worker_machine(const Worker *worker) {
    return worker->vm.cx.machine;
}

/* The counts of all censuses together, and the highest of their peaks. It has no lists. */
Census total_census(const Runtime *runtime);

/* Inside an ordered operation: the head of a list of all live processes, in which each comes before
 * its maker. */
Process *youngest_process(Runtime *runtime);

/* Has every CE follow the program's lines with this meter. Call it before they start. */
void use_line_meter(Runtime *runtime, struct LineMeter *meter);

/* Whether the running process gets this CE's messages. */
static inline bool is_attached(const Worker *worker) {
    const Listener *listener = worker->process->link_handler != 0 ? worker->links.listeners : NULL;
    while (listener != NULL && listener->id != worker->process->id) {
        listener = listener->older;
    }
    return listener != NULL;
}

static inline void spend_overhead(const Worker *worker, Cycles cycles) {
    ce_charge(worker_ce(worker), ACTIVITY_OVERHEAD, cycles);
}

static inline void pass_object_lock(Worker *worker, SimLock *lock, LockKind kind) {
    pass_lock(worker_context(worker), lock, kind, worker_machine(worker)->cost_object_lock);
}
