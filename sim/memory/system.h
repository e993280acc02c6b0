/* The state of the bus and numa models, private to sim/. It lies in the arena, and its big parts
 * are backed on first use. Only the CE that has the turn touches it. */
#pragma once

#include "sim/engine/state.h"
#include "sim/memory/server.h"

enum {
    DIRECTORY_BLOCK_ENTRIES = 2048,
    MOST_DIRECTORY_ENTRIES = 1 << 25, /* No cache has more sets. */
    CONTESTED_LINES = 16,
};

/* A CE's load on the banks over a span of time far ahead of the others. */
typedef struct {
    Cycles from;
    Cycles until;
    double residence;
} Stretch;

/* One CE's side of the memory system. Its L2 holds all that its L1 does. */
typedef struct {
    Cache l1;
    Cache outer; /* The L2; or the L1 again, if there is no other. */
    bool backed;
    bool open;
    double owed;                         /* A fraction of a cycle of waiting, not yet charged. */
    uint64_t contested[CONTESTED_LINES]; /* Lines that it lately took from others, plus one. */
    Stretch stretch;
} Port;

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
    Server *servers;      /* The bus or one per node, and then the banks. */
    Cycles stretches_end; /* Of the last of the ports' stretches. */
    uint32_t bank_server;

    MemoryCounts counts;
    bool server_backed[MAX_CES + 1];
    bool directory_backed[MOST_DIRECTORY_ENTRIES / DIRECTORY_BLOCK_ENTRIES];
    Port ports[];
} Memory;

/* ---- setup.c ---- */

size_t memory_region_bytes(const Hardware *hardware, Engine engine);

/* Sets `sim->memory`, which stays NULL under flat memory and under `native`. */
bool memory_create(Sim *sim, Problem *problem);

MemoryCounts memory_counts(const Sim *sim);

/* Backs and zeroes a part of the state, or ends the run. */
void memory_back(Ce *ce, void *start, size_t bytes);

/* Makes the CE's caches ready for its first access. */
void memory_open_port(Ce *ce);

/* ---- coherence.c ---- */

/* What the other caches had to do with a request. */
typedef struct {
    uint32_t copies; /* How many were found. A reader stops looking at one. */
    const Ce *loser; /* A CE that had to give up its copy or its changes, or NULL. */
} Snoop;

/* Gets an outer line for reading or writing from whichever other caches have it. */
Snoop coherence_acquire(Ce *ce, uint64_t line, Access access);

/* Keeps only `flags` in the L1's parts of an outer line. With none, the parts go. */
void coherence_limit_l1(const Port *port, uint64_t line, CacheTag flags);

/* ---- traffic.c ---- */

/* Waits for the line's home and returns the latency from there, having counted the access. */
Cycles traffic_fetch(Ce *ce, uint64_t address);
void traffic_write_back(Ce *ce, uint64_t address);
