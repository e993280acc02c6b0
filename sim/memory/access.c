/* Times the program's accesses. Under flat memory every word is equally far from every CE and
 * nothing queues. Under bus and numa an access goes line by line through the caches. */
#include <math.h>

#include "sim/memory/line_queue.h"
#include "sim/memory/system.h"
#include "support/hints.h"

enum {
    IN_STEP_QUANTA = 4
};

Cycles memory_reference_cycles(const Hardware *hardware) {
    if (!has_caches(hardware)) {
        return hardware->memory_latency;
    }
    const bool banked = hardware->memory_model == MEMORY_BUS && hardware->shared_cache;
    return cycles_max(hardware->l1_cycles, banked ? (Cycles)ceil(hardware->bank_cycles) : 0);
}

bool ce_orders_accesses(const Ce *ce) {
    return ce->sim->hardware.quantum == 0 && ce_counts_cycles(ce);
}

bool ce_times_accesses(const Ce *ce) {
    return ce->sim->memory != NULL || ce_orders_accesses(ce);
}

/* While one CE runs ahead it keeps a line that others would have taken from it, which hides
 * contention. So a CE that takes the same line from others twice goes "in step" for a while: it
 * does not run ahead, and waits for its turn before each access, as at a quantum of 0. */
static void notice_contention(Ce *ce, CeCaches *caches, uint64_t line, const Ce *supplier,
                              Cycles cycles) {
    uint64_t *latest = &caches->contended[line % CONTENDED_LINES];
    if (*latest == line + 1) {
        CeState *state = ce_state(ce);
        state->in_step_until =
            cycles_max(ce->clock, supplier->clock) + IN_STEP_QUANTA * ce->sim->hardware.quantum;
        state->last_ordered_at = ce->clock;
        /* Data that a lock protects moves just after an atomic operation, whose time is exact. So
         * it does not count towards the warning about the quantum. */
        if (state->spin.address == 0 ||
            ce->clock - state->spin.began.clock > 2 * cycles + ce->sim->hardware.quantum) {
            ce->sim->memory->counts.contended_cycles += (uint64_t)cycles;
        }
        memory_close_caches(ce);
    }
    *latest = line + 1;
}

static inline void evict(Ce *ce, const CeCaches *caches, CacheTag victim) {
    if (victim != 0 && ce->sim->memory->has_l2) {
        coherence_limit_l1(caches, tag_line(victim), 0);
    }
    if (victim != 0 && ce->sim->memory->has_l3) {
        l3_keep(ce, tag_line(victim), victim & (LINE_VALID | LINE_DIRTY));
    } else if ((victim & LINE_DIRTY) != 0) {
        traffic_write_back(ce, tag_line(victim) << caches->outer.line_shift);
    }
}

static uint64_t outer_line(const CeCaches *caches, uint64_t line) {
    return line >> (caches->outer.line_shift - caches->l1.line_shift);
}

/* Makes the cache hold the line with at least `flags`. Returns the evicted tag, or zero. */
static inline CacheTag keep_line(const Cache *cache, uint64_t line, CacheTag flags) {
    CacheTag *copy = cache_find(cache, line);
    if (copy == NULL) {
        return cache_fill(cache, line, flags);
    }
    *copy |= flags;
    return 0;
}

static Snoop acquire(Ce *ce, uint64_t line, Access access) {
    return ce->sim->memory->holders > 1 ? coherence_acquire(ce, line, access) : (Snoop){0};
}

/* Puts an L1 line, which the other caches have given up as far as needed, in the CE's own. */
INLINE void install(Ce *ce, const CeCaches *caches, uint64_t line, Access access,
                    const Snoop *snoop) {
    Memory *memory = ce->sim->memory;
    CacheTag flags = snoop->copies == 0 ? LINE_VALID | LINE_EXCLUSIVE : LINE_VALID;
    if (access != ACCESS_READ) {
        memory->counts.invalidations += snoop->copies;
        flags = LINE_VALID | LINE_EXCLUSIVE | LINE_DIRTY;
    }
    if (memory->has_l3) {
        l3_pass(ce, outer_line(caches, line), access);
    }
    evict(ce, caches, keep_line(&caches->outer, outer_line(caches, line), flags));
    if (memory->has_l2) {
        memory->counts.l2_misses++;
        keep_line(&caches->l1, line, LINE_VALID | access_flag(access));
    }
    memory->counts.l1_misses++;
    memory->counts.transfers += snoop->supplier != NULL;
    ce_state(ce)->spin.disturbed = true;
}

/* Whether the outer cache can serve the access with what it has. */
static bool serves(CacheTag *copy, Access access) {
    if (copy == NULL || (access != ACCESS_READ && (*copy & LINE_EXCLUSIVE) == 0)) {
        return false;
    }
    *copy |= access_flag(access);
    return true;
}

/* The price of the access if the caches can serve it, or else 0. An L1 line is dirty only if its
 * L2 line is too, so evicting it needs no write-back. */
INLINE Cycles hit(Ce *ce, const CeCaches *caches, uint64_t line, Access access) {
    Memory *memory = ce->sim->memory;
    CacheTag *near = cache_use(&caches->l1, line);
    if (near == NULL || (*near & access_flag(access)) == 0) {
        if (!serves(memory->has_l2 ? cache_use(&caches->outer, outer_line(caches, line)) : near,
                    access)) {
            return 0;
        }
        if (near == NULL) {
            cache_fill(&caches->l1, line, LINE_VALID | access_flag(access));
            memory->counts.l1_misses++;
            memory->counts.l2_hits++;
            ce_state(ce)->spin.disturbed = true;
            return cycles_max(ce->sim->hardware.l2_cycles, memory->hit_cycles);
        }
        *near |= access_flag(access);
    }
    ce->near_accesses++;
    return memory->hit_cycles;
}

/* No miss is quicker than a hit in the outer cache. With no other cache, it goes to memory. */
INLINE Cycles price_of_miss(Ce *ce, const CeCaches *caches, uint64_t line, Access access,
                            const Snoop *snoop) {
    const Memory *memory = ce->sim->memory;
    const uint64_t address = line << caches->l1.line_shift;
    const Cycles cycles = memory->holders == 1 && !memory->has_l3
                              ? traffic_fetch(ce, address)
                              : transfer_cycles(ce, address, access, snoop);
    return cycles_max(cycles_max(cycles, memory->hit_cycles),
                      memory->has_l2 ? ce->sim->hardware.l2_cycles : 0);
}

/* A miss that takes the line at once. Returns its price. */
INLINE Cycles miss(Ce *ce, CeCaches *caches, uint64_t line, Access access) {
    const Snoop snoop = acquire(ce, outer_line(caches, line), access);
    const Cycles cycles = price_of_miss(ce, caches, line, access, &snoop);
    if (snoop.supplier != NULL) {
        notice_contention(ce, caches, outer_line(caches, line), snoop.supplier, cycles);
    }
    install(ce, caches, line, access, &snoop);
    return cycles;
}

/* A miss that waits behind other requests for the line, and takes the line when its own service
 * ends. It charges for both. */
static void miss_in_turn(Ce *ce, CeCaches *caches, uint64_t line, Access access, bool atomic) {
    const Sim *sim = ce->sim;
    const uint64_t outer = outer_line(caches, line);
    wait_for_line(ce, outer, atomic);
    Snoop snoop = sim->memory->holders > 1 ? coherence_survey(ce, outer, access) : (Snoop){0};
    const Cycles cycles =
        cycles_max(price_of_miss(ce, caches, line, access, &snoop),
                   access == ACCESS_UPDATE ? sim->hardware.memory_test_and_set : 0);
    /* An ordinary access has been charged for a hit already. */
    line_queue_serve(ce, atomic ? cycles : cycles - sim->memory->hit_cycles);
    snoop = acquire(ce, outer, access);
    line_queue_leave(ce);
    if (!atomic && snoop.supplier != NULL) {
        notice_contention(ce, caches, outer, snoop.supplier, cycles);
    }
    install(ce, caches, line, access, &snoop);
}

/* An ordinary miss can wait in its line's queue only while the CE does not run ahead. */
static bool misses_in_turn(Ce *ce) {
    const Hardware *hardware = &ce->sim->hardware;
    return prices_by_state(hardware) && ce->ordered_depth == 0 &&
           (hardware->quantum == 0 || ce->clock < ce_state(ce)->in_step_until);
}

static CeCaches *open_caches(Ce *ce) {
    CeCaches *caches = &ce->sim->memory->ce_caches[ce->id];
    if (!caches->open && ce->clock >= ce_state(ce)->in_step_until) {
        memory_open_caches(ce);
    }
    return caches;
}

void access_atomic_line(Ce *ce, uint64_t address, Access access) {
    CeCaches *caches = open_caches(ce);
    const uint64_t line = address >> caches->l1.line_shift;
    Cycles cycles = hit(ce, caches, line, access);
    if (cycles == 0 && line_queue_is_usable(ce)) {
        miss_in_turn(ce, caches, line, access, true);
        return;
    }
    if (cycles == 0) {
        cycles = miss(ce, caches, line, access);
    }
    const Cycles least = access == ACCESS_UPDATE ? ce->sim->hardware.memory_test_and_set : 0;
    ce_charge(ce, ACTIVITY_MEMORY, cycles_max(cycles, least));
}

Cycles ce_try_caches(Ce *ce, uint64_t address, Access access) {
    Sim *sim = ce->sim;
    if (ce->quick_cache.tags == &sim->no_tag) {
        return 0;
    }
    return hit(ce, &sim->memory->ce_caches[ce->id], address >> ce->quick_cache.line_shift, access);
}

/* Gets one line of an access at no cost, if it is shared in a way that is removed. */
static bool miss_for_free(Ce *ce, const CeCaches *caches, uint64_t line, uint64_t address,
                          size_t words, Access access) {
    const uint64_t start = line << caches->l1.line_shift;
    const uint64_t end = (line + 1) << caches->l1.line_shift;
    const uint64_t first = address > start ? address : start;
    const size_t count = (address + words < end ? address + words : end) - first;
    if (!sharing_is_free(ce, outer_line(caches, line), first, count, access)) {
        return false;
    }
    const Snoop snoop = acquire(ce, outer_line(caches, line), access);
    install(ce, caches, line, access, &snoop);
    return true;
}

void bring_lines(Ce *ce, uint64_t address, size_t words, Access access, bool allocating) {
    Sim *sim = ce->sim;
    Memory *memory = sim->memory;
    CeCaches *caches = open_caches(ce);
    const uint32_t shift = caches->l1.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (ce->clock - sim->longest_lead > earliest_waiting(sim)) {
            ce_yield(ce);
        }
        const uint64_t earlier_misses = memory->counts.l1_misses;
        Cycles cycles = hit(ce, caches, line, access);
        if (cycles == 0 && memory->word_users != NULL &&
            miss_for_free(ce, caches, line, address, words, access)) {
            continue;
        }
        if (cycles == 0 && !allocating && misses_in_turn(ce)) {
            ce_begin_ordered(ce);
            miss_in_turn(ce, caches, line, access, false);
            ce_end_ordered(ce);
            continue;
        }
        if (cycles == 0) {
            cycles = miss(ce, caches, line, access);
        }
        if (allocating) {
            memory->counts.allocation_misses += memory->counts.l1_misses - earlier_misses;
        }
        ce_charge(ce, ACTIVITY_MEMORY, cycles - memory->hit_cycles);
    }
}

void ce_allocate_lines(Ce *ce, uint64_t address, size_t words) {
    bring_lines(ce, address, words, ACCESS_WRITE, true);
}

void ce_reference(Ce *ce, size_t count) {
    const Memory *memory = ce->sim->memory;
    const Cycles from = ce->clock;
    const Cycles each = memory != NULL ? memory->hit_cycles : ce->sim->hardware.memory_latency;
    ce_charge(ce, ACTIVITY_MEMORY, (Cycles)count * each);
    if (ce->shares_banks && count > 0) {
        ce_use_banks(ce, from, (Cycles)count * each);
    }
}

void ce_access(Ce *ce, uint64_t address, size_t words, Access access) {
    const Sim *sim = ce->sim;
    if (ce->clock < ce_state(ce)->in_step_until) {
        ce_yield(ce);
    }
    /* At a quantum of 0 each access waits for its turn, so a spin loop with one must not sleep. */
    ce_state(ce)->spin.disturbed |= sim->hardware.quantum == 0;
    if (sim->memory != NULL && !has_caches(&sim->hardware)) {
        for (size_t word = 0; word < words; word++) {
            uncached_access(ce, address + word, access, false);
        }
        return;
    }
    ce_reference(ce, words);
    if (ce->sim->memory != NULL && words > 0) {
        bring_lines(ce, address, words, access, false);
    }
}
