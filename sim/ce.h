/* The machine as a program on one CE sees it. The interpreter is written against this header alone,
 * as if CEs ran truly at once.
 *
 * Under the simulated engines one CE has the turn. Ordered operations happen in (time, CE) order,
 * and between them a CE runs ahead by its allowance. Under `native` the CEs run free, ordered
 * operations exclude each other, charges are ignored and time is the wall clock's. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/cache.h"
#include "sim/config/hardware.h"
#include "support/status.h"

/* What a cycle was spent on. Each cycle of each CE belongs to exactly one. */
typedef enum {
    ACTIVITY_WORK,
    ACTIVITY_OVERHEAD,
    ACTIVITY_MEMORY,
    ACTIVITY_SPIN,
    ACTIVITY_GC,
    ACTIVITY_IDLE,
    ACTIVITY_COUNT,
} Activity;

/* What a lock guards. The statistics say how long CEs waited for each kind. */
typedef enum {
    GUARDS_RUN_QUEUE,
    GUARDS_HEAP,
    GUARDS_CLOSURE,
    GUARDS_FUTURE,
    GUARDS_JOIN,
    GUARDS_COLLECTOR,
    GUARDS_FLAG, /* Includes failed test-and-sets, and the tight loop that repeats them. */
    GUARDS_COUNT,
} Guards;

typedef struct Sim Sim;

/* The part of a CE that the interpreter may read. It lives in the arena. */
typedef struct {
    Sim *sim;
    uint32_t id;
    bool native;
    uint32_t ordered_depth; /* How many ordered operations it is inside. */
    Cycles clock;           /* Meaningless under `native`: ask ce_now. */
    Cycles spent[ACTIVITY_COUNT];
    atomic_bool interrupted; /* Set by ce_interrupt, cleared by the CE itself. */
    bool shares_banks;       /* It must report its hits to ce_use_banks. */
    Cache quick_cache; /* Its nearest cache, or an empty one if no access may skip ce_access. */
    uint64_t quick_hits;
    Cycles reference_cycles;
} Ce;

/* ---- Time ---- */

static inline void ce_charge(Ce *ce, Activity activity, Cycles cycles) {
    ce->clock += cycles;
    ce->spent[activity] += cycles;
}

Cycles ce_now(const Ce *ce);

/* Under `native`, the wall time from here on counts as `activity`. It starts as ACTIVITY_WORK. */
void ce_begin_activity(Ce *ce, Activity activity);

/* No CE will act before this time any more, so trace events up to it can be put in order. */
Cycles ce_settled_time(const Ce *ce);

/* How many more cycles the CE may spend before it must call ce_yield; negative when that is now.
 * `solo` says that nobody can interrupt its process or steal from it, which allows more. The
 * answer changes when the CE wakes another or has waited for its turn. Under `native` it is a small
 * constant, so that interrupts are noticed. */
Cycles ce_allowance(const Ce *ce, bool solo);

/* Whether the CE is more than the quantum ahead of another, which charges inside an ordered
 * operation can bring about. */
bool ce_is_ahead(const Ce *ce);

/* Lets the CEs that are behind catch up. Does nothing inside an ordered operation, except to
 * enforce the cycle limit. */
void ce_yield(Ce *ce);

/* ---- Ordered operations ---- */

/* Waits until this CE is the earliest. No other CE acts until the matching ce_end, whatever is
 * charged in between. Pairs nest, and only the outermost waits. */
void ce_begin(Ce *ce);
void ce_end(Ce *ce);

/* The timing of one of the runtime's locks. A zeroed lock is free. It may be moved by copying. */
typedef struct {
    Cycles free_at;
    uint32_t last_pass; /* How long the latest pass kept the lock from the next, saturated. */
    uint16_t waiters;   /* How many CEs were spinning when that pass joined the queue. */
    uint16_t last_ce;   /* The CE that made that pass. */
} SimLock;

/* Inside an ordered operation: spins until the lock is free, takes it, holds it
 * for `hold` cycles of overhead and releases it. Returns the cycles spent spinning. */
Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold);

/* Inside an ordered operation: adds what ce_pass_lock returned to the total of its kind. */
void ce_count_wait(Ce *ce, Guards guards, Cycles cycles);

/* A word that programs test and set. A zeroed flag is clear. It may be moved by copying. */
typedef struct {
    Cycles busy_until;
    bool set;
} SimFlag;

/* Inside an ordered operation. Operations on one flag queue. Returns the old state. */
bool ce_test_and_set(Ce *ce, SimFlag *flag);
void ce_clear_flag(Ce *ce, SimFlag *flag);

/* ---- Waiting ---- */

/* Inside an outermost ordered operation: lets the others act until ce_wake or the time `until`,
 * whichever is first, and returns inside a new ordered operation. The wait counts as `activity`.
 * A wake for a CE that is not parked is lost, so test the condition in the same operation. */
void ce_park(Ce *ce, Activity activity, Cycles until);

/* Inside an ordered operation: a parked `target` goes on at this CE's time, or its own if later. */
void ce_wake(Ce *ce, Ce *target);

/* Inside an ordered operation: sets the target's `interrupted` flag and wakes it. */
void ce_interrupt(Ce *ce, Ce *target);

/* Outside any ordered operation: spends up to `cycles` as work, stopping early when interrupted,
 * and returns how many it spent. Simulated, it costs the host next to nothing. Under `native` it
 * burns that much processor time, and may stop early for no reason. */
Cycles ce_compute(Ce *ce, Cycles cycles);

/* ---- Memory ---- */

typedef enum {
    ACCESS_READ,
    ACCESS_WRITE,
} Access;

/* What one of the evaluator's own references costs, and any heap access that is not watched. */
Cycles memory_reference_cycles(const Hardware *hardware);

/* Whether each heap access must go through ce_access, rather than being priced by the compiler. */
bool memory_is_watched(const Hardware *hardware);

/* Charges for `words` consecutive simulated words, from the word address `address`. */
void ce_access(Ce *ce, uint64_t address, size_t words, Access access);

/* Only under bus and numa, and not under `native`: the part of ce_access that is not the price of a
 * hit for each word. Either may let other CEs catch up. */
void ce_bring_lines(Ce *ce, uint64_t address, size_t words, Access access);

/* What a cached line must be for the access to need nothing more. */
static inline CacheTag access_flag(Access access) {
    return access == ACCESS_WRITE ? LINE_DIRTY : LINE_VALID;
}

/* Whether the word is in the line that its set used last. If so, the access is done but for its
 * price, which is that of a reference. */
static inline bool ce_hits_quickly(Ce *ce, uint64_t address, Access access) {
    const uint64_t line = address >> ce->quick_cache.line_shift;
    if (!tag_matches(*cache_set(&ce->quick_cache, line), line, access_flag(access))) {
        return false;
    }
    ce->quick_hits++;
    return true;
}

/* Does an access that the CE's caches can serve and whose time does not matter, and returns its
 * price without charging it. Returns 0 if the access must go through ce_access. */
Cycles ce_try_caches(Ce *ce, uint64_t address, Access access);

/* Since `from`, the CE has been charged `hit_cycles` for references to the shared cache. Loads the
 * banks with them, and charges for the wait. */
void ce_use_banks(Ce *ce, Cycles from, Cycles hit_cycles);

/* Drops the words from all caches, at no cost. */
void memory_forget(Ce *ce, uint64_t address, size_t words);

/* Says which CE's node holds an address. Without such a function, the first node holds all. */
typedef uint32_t HomeOf(const void *homes, uint64_t address);
void memory_set_homes(Sim *sim, HomeOf *home_of, const void *homes);

/* ---- The host ---- */

/* Calls on different lanes never wait for each other. */
typedef enum {
    HOST_FILES,
    HOST_INPUT, /* May block for as long as the user likes. */
    HOST_LANE_COUNT,
} HostLane;

/* Runs `function` in the supervisor, which owns the open files, and waits for it. It takes no
 * simulated time and keeps the turn. `argument` must point into the arena. */
void ce_call_host(Ce *ce, HostLane lane, void (*function)(void *), void *argument);

/* Ends the run for all CEs, as an ordered operation (the caller may already be inside one).
 * `problem` is NULL for success. */
_Noreturn void ce_stop(Ce *ce, const Problem *problem);
