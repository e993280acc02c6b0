/* The state of the `bus` and `numa` memory models, private to sim/. An access goes through the
 * CE's caches (access.c). On a miss it gets the line from the other caches (coherence.c), and
 * pays for the distance to its home and for queueing there (traffic.c, server.c).
 *
 * The state lies in the arena, and its big parts are committed on first use. Only the CE that
 * has the turn touches it. */
#pragma once

#include "sim/engine/state.h"
#include "sim/memory/server.h"

enum {
    DIRECTORY_BLOCK_ENTRIES = 2048,
    MAX_DIRECTORY_ENTRIES = 1 << 25, /* No cache has more sets. */
    CONTENDED_LINES = 16,
};

/* The load on the banks from a CE that has run too far ahead for the server's windows. */
typedef struct {
    Cycles from;
    Cycles until;
    double residence;
} LoadSpan;

/* One CE's caches. The L2 is inclusive: it holds every line that the L1 does. */
typedef struct {
    Cache l1;
    Cache outer; /* The L2; or the L1 again, if there is no other. */
    bool committed;
    bool open;
    double unpaid_wait;                  /* A fraction of a cycle of waiting, not yet charged. */
    uint64_t contended[CONTENDED_LINES]; /* Lines it lately took from others, plus one. */
    LoadSpan load_ahead;
} CeCaches;

typedef struct Memory {
    /* Constant during a run. */
    bool shared;
    bool has_l2;
    bool coherent; /* There are several private caches. */
    uint32_t window_shift;
    Cycles hit_cycles;
    double line_service; /* How long a line keeps the bus or a node busy. */
    HomeOf *home_of;
    const void *homes;
    uint64_t directory_mask;
    uint64_t *directory;
    Server *servers;        /* The bus or one per node, and then the banks. */
    Cycles loads_ahead_end; /* When the last `load_ahead` ends. */
    uint32_t bank_server;

    MemoryCounts counts;
    bool server_committed[MAX_CES + 1];
    bool directory_committed[MAX_DIRECTORY_ENTRIES / DIRECTORY_BLOCK_ENTRIES];
    CeCaches ce_caches[];
} Memory;

/* ---- setup.c ---- */

size_t memory_region_bytes(const Hardware *hardware, Engine engine);

/* Sets `sim->memory`, which stays NULL under flat memory and under `native`. */
bool memory_create(Sim *sim, Problem *problem);

MemoryCounts memory_counts(const Sim *sim);

/* Commits and zeroes a part of the state, or ends the run. */
void memory_commit(Ce *ce, void *start, size_t bytes);

/* Makes the CE's caches ready for its first access, and for the fast paths of sim/ce.h. */
void memory_open_caches(Ce *ce);

/* Sends all its accesses through ce_access, until the caches are opened again. */
void memory_close_caches(Ce *ce);

/* ---- coherence.c ---- */

/* What the other caches had to do with a request. */
typedef struct {
    uint32_t copies;    /* How many were found. A reader stops looking at one. */
    const Ce *supplier; /* A CE that gave up its copy or its changes, or NULL. */
} Snoop;

/* Gets an outer line for reading or writing from whichever other caches have it. */
Snoop coherence_acquire(Ce *ce, uint64_t line, Access access);

/* Leaves only `flags` on the L1 lines that lie within an outer line. With no flags, it drops
 * them. */
void coherence_limit_l1(const CeCaches *caches, uint64_t line, CacheTag flags);

/* ---- traffic.c ---- */

/* Charges for queueing at the line's home, and returns the latency from there. */
Cycles traffic_fetch(Ce *ce, uint64_t address);
void traffic_write_back(Ce *ce, uint64_t address);
