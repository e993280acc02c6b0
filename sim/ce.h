/* The machine as software on one CE (computational element: a processor) sees it. The runtime is
 * written against this header as if the CEs ran truly at once, and need not know the engine.
 *
 * Under the simulated engines only one CE executes at a time: it "has the turn". Each CE has a
 * clock, which advances only when it is charged. CEs may affect each other only inside ordered
 * operations, which happen in order of (clock, CE number). Between those a CE may run ahead of the
 * others by a bounded amount. sim/engine/turns.c explains how.
 *
 * Under `native` the CEs run freely, a mutex makes ordered operations exclude each other, charges
 * are ignored, and time is the wall clock's. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/cache.h"
#include "sim/config/hardware.h"
#include "support/status.h"

/* What a cycle was spent on. Each cycle of each CE belongs to exactly one activity. */
typedef enum {
    ACTIVITY_WORK,
    ACTIVITY_OVERHEAD,
    ACTIVITY_MEMORY,
    ACTIVITY_SPIN,
    ACTIVITY_GC,
    ACTIVITY_IDLE,
    ACTIVITY_COUNT,
} Activity;

typedef struct Sim Sim;

/* A CE's accounts at one moment. */
typedef struct {
    Cycles clock;
    Cycles spent[ACTIVITY_COUNT];
    uint64_t near_accesses;
    Cycles reference_cycles;
    bool shares_banks;
} Accounts;

/* The part of a CE that its software may read. It lives in the arena. */
typedef struct {
    Sim *sim;
    const struct EngineOps *engine;
    uint32_t id;
    uint32_t ordered_depth; /* How many nested ordered operations it is inside. */
    bool is_local;          /* The outermost is so far only a local one; see ce_begin_local. */
    uint64_t lock_passes;   /* For the statistics. */
    uint64_t ordered_count; /* How many it has begun. */
    uint64_t writes;        /* The software adds one whenever it changes a program's data. */
    Cycles clock;           /* The sum of its charges. For the time, call ce_now. */
    Cycles spent[ACTIVITY_COUNT];
    atomic_bool interrupted; /* Set by ce_interrupt, and cleared by the CE itself. */
    bool shares_banks;       /* Its cache is shared, so it must report its hits to ce_use_banks. */
    Cache quick_cache;       /* For ce_hits_quickly: its L1, or an empty cache that never hits. */
    uint64_t near_accesses;  /* Those that its L1 served or, if it has none, its own node. */
    Cycles reference_cycles; /* For the statistics: time spent on references that hit at once. */
    bool clock_stopped;      /* See ce_stop_clock. */
    Accounts when_stopped;
} Ce;

/* ---- Properties of the engine ---- */

/* Whether charges are what advances time. If not, the software need not work out its prices. */
bool ce_counts_cycles(const Ce *ce);

/* Whether every other CE stands still while this one executes, even between ordered operations. */
bool ce_runs_alone(const Ce *ce);

/* The shortest period of a timer in which the software is sure to make progress. */
Cycles ce_shortest_period(const Ce *ce);

/* ---- Time ---- */

static inline void ce_charge(Ce *ce, Activity activity, Cycles cycles) {
    ce->clock += cycles;
    ce->spent[activity] += cycles;
}

/* Charges for spinning until the clock reaches `time`, if it has not yet. */
static inline void ce_spin_until(Ce *ce, Cycles time) {
    if (time > ce->clock) {
        ce_charge(ce, ACTIVITY_SPIN, time - ce->clock);
    }
}

Cycles ce_now(const Ce *ce);
Accounts ce_accounts(const Ce *ce);

/* Inside one ordered operation: nothing between these two calls takes simulated time. Charges still
 * count towards the limit on cycles meanwhile, so that endless work ends the run. */
void ce_stop_clock(Ce *ce);
void ce_restart_clock(Ce *ce);

/* Says what the CE does from here on, for an engine that measures time instead of counting charges.
 * A CE starts with ACTIVITY_WORK. */
void ce_begin_activity(Ce *ce, Activity activity);

/* The cycles of work and memory time that the CE has had up to `now`, the latest ce_now. */
Cycles ce_useful_cycles(const Ce *ce, Cycles now);

/* No CE will act before this time any more, so events up to it can be put in their final order. */
Cycles ce_settled_time(const Ce *ce);

/* How many more cycles the CE may spend before it must call ce_yield; negative if it must now.
 * `solo` says that no other CE can interrupt its work or steal from it, so it may run further
 * ahead. Ask again after waking another CE and after waiting for the turn. */
Cycles ce_cycles_until_yield(const Ce *ce, bool solo);

/* Whether the CE is more than the quantum ahead of another. Large charges inside an ordered
 * operation can cause that. */
bool ce_is_ahead(const Ce *ce);

/* Lets the CEs that are behind catch up. Inside an ordered operation it only checks the limit on
 * cycles. */
void ce_yield(Ce *ce);

/* ---- Ordered operations ---- */

/* Waits until this CE is the earliest. No other CE acts until the matching ce_end_ordered, however
 * much is charged in between. Pairs may nest, and only the outermost waits. */
void ce_begin_ordered(Ce *ce);
void ce_end_ordered(Ce *ce);

/* Only on an engine where a CE does not run alone, and outside any ordered operation: begins a
 * local operation, which ce_end_ordered ends. It excludes ordered operations, but not other CEs'
 * local ones, so it may read what all share but write only what is this CE's. */
void ce_begin_local(Ce *ce);

/* Turns a local operation into an ordered one. Other CEs may act in between. Beginning an ordered
 * operation inside a local one does the same. */
void ce_widen(Ce *ce);

/* A lock, as far as timing goes: the ordered operation around it gives the real exclusion. A zeroed
 * lock is free, and a lock may be moved by copying. */
typedef struct {
    Cycles free_at;
    uint32_t backlog; /* From the latest arrival until `free_at`, at most UINT32_MAX. */
    uint16_t passes;  /* How many passes that time was for, in fractions of a pass. */
    uint16_t last_ce; /* Which CE arrived then. */
} SimLock;

/* Inside an ordered operation: charges for one pass through the lock, which is to spin until it is
 * free, take it, hold it for `hold` cycles of overhead and release it. Returns the cycles spun. */
Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold);

/* A lock that is passed too often for each pass to be timed. It takes busy_lock_bytes in the arena,
 * zeroed at first. */
typedef struct BusyLock BusyLock;
size_t busy_lock_bytes(void);

/* Reports that the CE's charges since the time `from` include `held` cycles with the lock. Charges
 * for the spinning that went with them, and returns it. */
Cycles ce_use_busy_lock(Ce *ce, BusyLock *lock, Cycles from, double held);

/* ---- Waiting ---- */

/* Inside an outermost ordered operation: lets the others act until ce_wake or the time `until`,
 * whichever is first, and returns inside a new ordered operation. The wait counts as `activity`.
 * Waking a CE that is not parked does nothing, so test the condition in the operation that parks.
 */
void ce_park(Ce *ce, Activity activity, Cycles until);

/* Inside an ordered operation: a parked `target` goes on at this CE's time, or its own if later. */
void ce_wake(Ce *ce, Ce *target);

/* Inside an ordered operation: sets the target's `interrupted` flag and wakes it. */
void ce_interrupt(Ce *ce, Ce *target);

/* Outside any ordered operation: spends up to `cycles` as work, and returns how many it spent. It
 * stops early when interrupted, and may do so for no reason. A simulated engine only advances the
 * clock, whereas `native` really uses that much processor time. */
Cycles ce_compute(Ce *ce, Cycles cycles);

/* ---- Memory ----
 *
 * Data lies in host memory. The model only says how long an access takes, from its simulated word
 * address. A "reference" is an access that is taken to hit without looking, such as one to the
 * stack. */

typedef enum {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_UPDATE, /* An atomic read-modify-write; see sim/atomics.h. */
} Access;

/* The price of a reference: a hit in the nearest cache, or else the latency of memory. */
Cycles memory_reference_cycles(const Hardware *hardware);

/* Whether each access to shared data must be an ordered operation, as with a quantum of 0. */
bool ce_orders_accesses(const Ce *ce);

/* Whether each access to shared data must go through ce_access. If not, each costs a reference,
 * which the software may add up in advance. */
bool ce_times_accesses(const Ce *ce);

/* Charges for this many references. */
void ce_reference(Ce *ce, size_t count);

/* Charges for `words` consecutive words from `address`. */
void ce_access(Ce *ce, uint64_t address, size_t words, Access access);

/* Writes newly allocated words, whose price includes a reference each: it charges only what the
 * misses add. The CE must have caches. This and ce_access may let other CEs catch up. */
void ce_allocate_lines(Ce *ce, uint64_t address, size_t words);

/* The flag that a cached line must have to serve the access without asking any other cache. */
static inline CacheTag access_flag(Access access) {
    return access == ACCESS_READ ? LINE_VALID : LINE_DIRTY;
}

/* The fast path of an access: whether the word lies in the most recently used line of its L1 set.
 * If so, the caller only has to charge a reference. */
static inline bool ce_hits_quickly(Ce *ce, uint64_t address, Access access) {
    const uint64_t line = address >> ce->quick_cache.line_shift;
    if (!tag_matches(*cache_set(&ce->quick_cache, line), line, access_flag(access))) {
        return false;
    }
    ce->near_accesses++;
    return true;
}

/* The next fastest path: if the CE's own caches can serve the access, does it and returns its price
 * for the caller to charge. Returns 0 if the access must go through ce_access. */
Cycles ce_try_caches(Ce *ce, uint64_t address, Access access);

/* Reports that since the time `from` the CE has been charged `hit_cycles` for references to the
 * shared cache. Adds them to the load on its banks, and charges for waiting there. */
void ce_use_banks(Ce *ce, Cycles from, Cycles hit_cycles);

/* Drops the words from all caches, at no cost. */
void memory_forget(Ce *ce, uint64_t address, size_t words);

/* Says which CE's node holds an address. Without such a function, the first node holds all. */
typedef uint32_t HomeOf(const void *homes, uint64_t address);
void memory_set_homes(Sim *sim, HomeOf *home_of, const void *homes);

/* ---- The host ---- */

/* Calls on different channels never wait for each other. */
typedef enum {
    HOST_FILES,
    HOST_INPUT, /* May block for as long as the user likes. */
    HOST_CHANNEL_COUNT,
} HostChannel;

/* Runs `function` in the supervisor, the OS process that owns the open files, and waits for it. It
 * takes no simulated time, and the CE keeps the turn. `argument` must point into the arena. */
void ce_call_host(Ce *ce, HostChannel channel, void (*function)(void *), void *argument);

/* Ends the run for all CEs, as an ordered operation (the caller may already be inside one).
 * `problem` is NULL for success. */
_Noreturn void ce_stop(Ce *ce, const Problem *problem);
