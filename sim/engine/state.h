/* The state of a run, private to sim/. All of it lies in the arena. */
#pragma once

#include <pthread.h>
#include <semaphore.h>

#include "sim/engine/turn_queue.h"
#include "sim/host/channel.h"
#include "sim/sim.h"
#include "sim/turn_chooser.h"

/* No run lasts longer than this, so every time is exact as a JSON number and sums over CEs fit. */
#define CYCLES_CEILING ((INT64_C(1) << 53) - 1)

enum {
    HOST_CACHE_LINE_BYTES = 64
};

typedef enum {
    CE_ACTIVE,
    CE_PARKED,
    CE_COMPUTING, /* Like parked, but only an interrupt ends it early. */
    CE_SPINNING,  /* Asleep in a spin loop; see spinning.c. */
} CeMode;

/* What is known of a CE's latest atomic operation, to tell whether the next is a retry. */
typedef struct {
    uint64_t address;
    uintptr_t site;
    Accounts began;
    bool in_vain;           /* It changed nothing. */
    bool updated;           /* It was a read-modify-write. */
    Cycles failure_cycles;  /* Its price, if it was a read-modify-write. */
    uint64_t writes;        /* The CE's count when it ended. */
    uint64_t ordered_count; /* The CE's count when it ended. */
    uint64_t wake_epoch;    /* The Sim's when it began. */
    bool disturbed;         /* The lap since then need not be like the next. */
    Cycles paused;          /* In ce_compute, since it began. */
    uint64_t retries;       /* What atomic_begin returned for it. */
    Accounts lap;           /* What the lap before it cost. */
    Cycles lap_wait;        /* How much of that counts as waiting for a flag. */
    bool stuck;             /* No CE is left to change what it waits for. */
} Spin;

/* A CE's place in a queue of sim/memory/line_queue.h. */
typedef struct {
    enum {
        REQUEST_NONE,
        REQUEST_QUEUED,
        REQUEST_SERVED,
    } stage;
    uint64_t key;
    uint64_t ticket; /* In order of arrival. */
} LineRequest;

typedef struct {
    _Alignas(HOST_CACHE_LINE_BYTES) Ce ce; /* First, so that a Ce * can be cast to this. */
    CeMode mode;
    Activity activity; /* What the time since its last charge will count as. */
    Cycles ready_at;   /* When a CE that is not active goes on; CYCLES_NEVER if only when woken. */

    /* The simulated engines. */
    Cycles last_ordered_at;
    Cycles last_miss_at;              /* When it last missed its caches. */
    Cycles in_step_until;             /* Until then it does not run ahead. */
    Cycles confirmed[ACTIVITY_COUNT]; /* `spent` when it was last the earliest CE. */
    Cycles confirmed_at;
    uint64_t writes_announced;
    LineRequest request;

    Spin spin;
    uint64_t atomics_made;
    const SimLock *last_lock; /* The last of the runtime's locks that it passed, and when. */
    Cycles last_lock_left_at;

    /* The native engine. */
    Cycles measured[ACTIVITY_COUNT];
    Cycles measured_until;
    pthread_cond_t woken;
    atomic_bool in_local_operation;

    /* Its OS process waits here to start, and for each turn. It may spin, so nothing else lies in
     * the line. */
    _Alignas(HOST_CACHE_LINE_BYTES) sem_t go;
} CeState;

struct Sim {
    /* Constant during a run. */
    Hardware hardware;
    Engine engine;
    const struct EngineOps *ops;
    uint32_t ce_count;
    Cycles limit;
    Cycles step_cycles;
    uint32_t step_window_shift; /* For a server that is used in every step. */
    Cycles reference_cycles;    /* The price of a reference. */
    bool has_one_copy;          /* Of each line: no CE has a cache of its own, or a nearer node. */
    uint64_t seed;
    Arena *arena;
    size_t stack_bytes; /* Of each CE's C stack. */
    int64_t started_ns;
    TurnChooser chooser;
    struct Memory *memory; /* NULL if there are no caches to model. */
    Cycles longest_lead;   /* How far ahead of the others the memory model can follow a CE. */
    CacheTag no_tag;       /* The one tag of the empty cache; see Ce.quick_cache. */

    /* Only the CE that has the turn or, under `native`, the mutex may touch these. */
    TurnQueue waiting;
    uint32_t turn_holder;
    Cycles latest_time; /* With a chooser: the latest clock of any CE. */
    uint32_t parked_until_woken;
    uint32_t sleepers;   /* How many CEs are asleep in spin loops. */
    uint64_t wake_epoch; /* Counts the calls of atomic_wake_all. */
    uint64_t line_requests;
    LockCounts locks;
    _Atomic uint64_t handoffs; /* The supervisor reads it at any time. */
    int64_t handoff_began_ns;
    int64_t handoff_ns;
    pthread_mutex_t native_mutex;

    /* Under `native`. `has_local_operations` is set when the first of them begins. `excluding` then
     * says whether a CE is in an ordered operation, or waits for the local ones to end. */
    _Alignas(HOST_CACHE_LINE_BYTES) atomic_bool has_local_operations;
    atomic_bool excluding;

    /* Written once, by the CE that ends the run, before it sets `stopped`. */
    Problem outcome;
    Cycles stopped_at;
    atomic_bool stopped;

    atomic_bool spins_for_turn; /* Set by sim/supervisor/host_cores.c. */
    bool takes_breaks;
    atomic_bool break_pending;
    int64_t break_requested_ns; /* Only the supervisor uses this. */

    sem_t attention; /* Wakes the supervisor. */
    Channel channels[HOST_CHANNEL_COUNT];
    CeState ces[];
};

static inline CeState *ce_state(Ce *ce) {
    return (CeState *)ce;
}

/* When the first CE in the queue for the turn can act; CYCLES_NEVER if none is queued. */
static inline Cycles earliest_waiting(const Sim *sim) {
    return turn_queue_first(&sim->waiting).time;
}
