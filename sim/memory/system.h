/* The state of the `bus` and `numa` memory models, private to sim/. An access goes through the
 * CE's caches (access.c). On a miss it gets the line from the other caches (coherence.c) or its
 * node's L3 (l3.c), and pays for the line's state and distance (transfer.c). It may queue at the
 * line's home (traffic.c, server.c), or behind other requests for the line (line_queue.c).
 *
 * The state lies in the arena, and its big parts are committed on first use. Only the CE that
 * has the turn touches it. */
#pragma once

#include "sim/config/topology.h"
#include "sim/engine/state.h"
#include "sim/memory/line_prices.h"
#include "sim/memory/steady_load.h"

enum {
    FILTER_BLOCK_ENTRIES = 2048,
    MAX_FILTER_ENTRIES = 1 << 25, /* No cache has more sets. */
    CONTENDED_LINES = 16,
    LOST_LINES = 64,
    WATCHED_WORDS = 1 << 16,
};

/* One CE's caches. The L2 is inclusive: it holds every line that the L1 does. */
typedef struct {
    Cache l1;
    Cache outer; /* The L2; or the L1 again, if there is no other. */
    bool committed;
    bool open;
    double unpaid_wait;                  /* A fraction of a cycle of waiting, not yet charged. */
    uint64_t contended[CONTENDED_LINES]; /* Lines it lately took from others, plus one. */
    uint64_t lost[LOST_LINES]; /* Lines that others' writes lately took from it, plus one. */
} CeCaches;

typedef struct {
    Cache cache;
    bool committed;
} NodeCache;

/* The CEs that last missed on a word, and last missed on writing it. Each is a CE's number plus
 * one. */
typedef struct {
    uint64_t address;
    uint16_t latest;
    uint16_t writer;
} WordUsers;

typedef struct Memory {
    /* Constant during a run. */
    bool shared;
    bool has_l2;
    bool has_l3;
    uint32_t holders; /* How many caches may have a copy of a line; see coherence.c. */
    Topology topology;
    WordUsers *word_users; /* NULL unless some sharing is removed. */
    LinePrices mean_prices;
    uint32_t window_shift;
    Cycles hit_cycles;
    double line_service; /* How long a line keeps the bus or a node busy. */
    HomeOf *home_of;
    const void *homes;
    uint64_t filter_mask;
    uint64_t *filter;
    Server *servers; /* The bus, or one per node. */
    SteadyLoad *banks;

    MemoryCounts counts;
    bool server_committed[MAX_CES];
    bool filter_committed[MAX_FILTER_ENTRIES / FILTER_BLOCK_ENTRIES];
    NodeCache l3[MAX_CES];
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

/* ---- access.c, uncached.c and atomics.c ---- */

/* Brings the words into the caches, and charges what the misses add to the price of a hit. */
void bring_lines(Ce *ce, uint64_t address, size_t words, Access access, bool allocating);

/* These charge in full for one word: with private caches, and with none. */
void access_atomic_line(Ce *ce, uint64_t address, Access access);
void uncached_access(Ce *ce, uint64_t address, Access access, bool atomic);

uint32_t home_node(const Sim *sim, uint64_t address);

/* ---- coherence.c ---- */

/* The copies of a line that a CE's request finds, besides its own. It fits in two registers. */
typedef struct {
    uint16_t copies;  /* In other CEs' caches, and other nodes' L3s. A reader may stop at one. */
    uint8_t flags;    /* Whether a CE has it exclusively, and whether it has changed it. */
    uint8_t nearest;  /* The node of the nearest copy. */
    uint8_t farthest; /* That of the farthest. */
    bool in_own_l3;
    const Ce *supplier; /* A CE that gives up its copy or its changes, or NULL. */
} Snoop;

/* Gets an outer line for reading or writing from whichever other caches have it. */
Snoop coherence_acquire(Ce *ce, uint64_t line, Access access);

/* What coherence_acquire would find. */
Snoop coherence_survey(Ce *ce, uint64_t line, Access access);

/* Says that the L3 of the CE's node now has the line. */
void coherence_note_l3_copy(Ce *ce, uint64_t line);

/* `ce` leaves only `flags` on a holder's copy. With no flags, it drops the copy. */
void coherence_limit_copy(const Ce *ce, uint32_t holder, CacheTag *tag, CacheTag flags);

/* Leaves only `flags` on the L1 lines that lie within an outer line. With no flags, it drops
 * them. */
void coherence_limit_l1(const CeCaches *caches, uint64_t line, CacheTag flags);

/* The number, among the holders, of the L3 of the CE's node. */
static inline uint32_t l3_holder(const Ce *ce) {
    return ce->sim->ce_count + node_of(&ce->sim->hardware, ce->id);
}

/* ---- sharing.c ---- */

/* Call it for each miss, with the words that are wanted of the outer `line`. Returns whether
 * `remove.sharing` makes it cost only a hit. */
bool sharing_is_free(Ce *ce, uint64_t line, uint64_t address, size_t words, Access access);

/* ---- l3.c ---- */

/* The line is on its way to the CE's private caches. */
void l3_pass(Ce *ce, uint64_t line, Access access);

/* Makes the L3 of the CE's node hold the line, with at least `flags`. */
void l3_keep(Ce *ce, uint64_t line, CacheTag flags);

/* ---- transfer.c ---- */

/* The latency of getting a line from where `snoop` found it. It charges for queueing at memory. */
Cycles transfer_cycles(Ce *ce, uint64_t address, Access access, const Snoop *snoop);
Cycles memory_latency_between(const Sim *sim, uint32_t from, uint32_t to);

/* Under a protocol that prices by state: the cost of a transfer among these three nodes. */
Cycles transfer_from_holder(const Sim *sim, Transfer transfer, uint32_t here, uint32_t home,
                            uint32_t holder);

/* ---- line_prices.c ---- */

LinePrices line_prices_average(const Sim *sim);

/* ---- traffic.c ---- */

/* Enters a line's queue, and counts the wait as the program's spinning or as the memory's. */
void wait_for_line(Ce *ce, uint64_t key, bool atomic);

/* Charges for queueing at the line's home, and returns the latency from there. */
Cycles traffic_fetch(Ce *ce, uint64_t address);
void traffic_write_back(Ce *ce, uint64_t address);
