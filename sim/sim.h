/* One run of a simulated machine, as the OS process that starts it sees it. That OS process is
 * the supervisor: it creates the Sim, lets the software set up its data in the arena, and calls
 * sim_run. The software on each CE sees sim/ce.h instead. */
#pragma once

#include "sim/ce.h"
#include "sim/config/hardware.h"
#include "sim/host/arena.h"
#include "support/status.h"

/* What a CE is on the host. The first two simulate time, and give the same results. */
typedef enum {
    ENGINE_PROCESSES, /* An OS process, which takes turns with the others. */
    ENGINE_SINGLE,    /* A coroutine. All of them share one OS process. */
    ENGINE_NATIVE,    /* An OS process that runs freely, by the wall clock. */
    ENGINE_COUNT,
} Engine;

/* Goes up when a release gives other cycle counts for the same program and machine. */
enum {
    MODEL_VERSION = 2
};

extern const char *const engine_names[ENGINE_COUNT];
extern const char *const activity_names[ACTIVITY_COUNT];

typedef struct {
    const Hardware *hardware;
    Engine engine;
    /* How long a typical step of the software takes, such as a call. It sets the time scale over
     * which the memory model averages load, and by which a retry loop is recognised. */
    Cycles step_cycles;
    Cycles max_cycles;   /* The run stops with STATUS_LIMIT there; CYCLES_NEVER for no limit. */
    size_t region_bytes; /* What the program will reserve and allocate in the arena, at most. The
                          * host may allow less; see arena_is_whole. */
    size_t pool_bytes;
    uint64_t seed;     /* For coherence.arbitration = random. */
    bool takes_breaks; /* SIGINT does not end the run; see sim/breaks.h. */
} SimOptions;

typedef struct {
#define MEMORY_COUNT(name) uint64_t name;
#include "sim/memory_counts.def"
#undef MEMORY_COUNT
    uint64_t allocation_misses; /* Those of l1_misses that were for new data. */
    uint64_t contended_cycles;  /* Spent on taking back lines that other CEs keep taking. */
} MemoryCounts;

typedef struct {
    uint64_t passes;
    Cycles wait_cycles;
    Cycles flag_wait_cycles; /* Includes failed test-and-sets, and the loops that repeat them. */
} LockCounts;

typedef struct {
    Problem problem; /* STATUS_OK when the run ended well. */
    int signal;      /* The signal that ended the run from outside, such as SIGINT, or 0. */
    Cycles cycles;
    Cycles spent[MAX_CES][ACTIVITY_COUNT]; /* Each CE's row adds up to `cycles`. */
    LockCounts locks;
    MemoryCounts memory;

    /* These depend on the host and the engine. */
    uint64_t handoffs;
    double wall_seconds;
    double handoff_seconds; /* The part of wall_seconds in which no CE was executing. */
} SimReport;

/* What all CEs together spent on an activity. */
static inline Cycles total_spent(const SimReport *report, Activity activity) {
    Cycles total = 0;
    for (size_t ce = 0; ce < MAX_CES; ce++) {
        total += report->spent[ce][activity];
    }
    return total;
}

/* What every CE executes, from time 0, on a C stack of its own. It ends by ce_stop. */
typedef void (*CeProgram)(Ce *ce, void *argument);

/* Work that goes on in the supervisor beside the run, such as writing a trace. */
typedef struct {
    void (*start)(void *self); /* Called after the last fork, so it may start threads. */
    bool (*check)(void *self, Problem *problem); /* Called now and then. A failure ends the run. */
    void *self;
} BackgroundJob;

Sim *sim_create(const SimOptions *options, Problem *problem);
Arena *sim_arena(const Sim *sim);
Ce *sim_ce(const Sim *sim, uint32_t id);

/* Forks the CEs and returns once they are all gone. The arena stays readable until sim_destroy.
 * A Sim can run only once. `job` may be NULL. */
void sim_run(Sim *sim, CeProgram program, void *argument, const BackgroundJob *job,
             SimReport *report);
void sim_destroy(Sim *sim);
