/* Times the program's accesses. Under flat memory every word is equally far from every CE and
 * nothing queues. Under bus and numa an access goes line by line through the caches. */
#include <math.h>

#include "sim/memory/system.h"

enum {
    IN_STEP_QUANTA = 4
};

Cycles memory_reference_cycles(const Hardware *hardware) {
    if (hardware->memory_model == MEMORY_FLAT) {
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
        ce->sim->memory->counts.contended_cycles += (uint64_t)cycles;
        memory_close_caches(ce);
    }
    *latest = line + 1;
}

static void evict(Ce *ce, const CeCaches *caches, CacheTag victim) {
    if (victim != 0 && ce->sim->memory->has_l2) {
        coherence_limit_l1(caches, tag_line(victim), 0);
    }
    if ((victim & LINE_DIRTY) != 0) {
        traffic_write_back(ce, tag_line(victim) << caches->outer.line_shift);
    }
}

static uint64_t outer_line(const CeCaches *caches, uint64_t line) {
    return line >> (caches->outer.line_shift - caches->l1.line_shift);
}

/* Makes the cache hold the line with at least `flags`. Returns the evicted tag, or zero. */
static CacheTag keep_line(const Cache *cache, uint64_t line, CacheTag flags) {
    CacheTag *copy = cache_find(cache, line);
    if (copy == NULL) {
        return cache_fill(cache, line, flags);
    }
    *copy |= flags;
    return 0;
}

/* Gets an outer line, or the right to write to a shared copy of it. Returns the latency. */
static Cycles fetch(Ce *ce, CeCaches *caches, uint64_t line, Access access) {
    Memory *memory = ce->sim->memory;
    const Snoop snoop = memory->coherent ? coherence_acquire(ce, line, access) : (Snoop){0};
    Cycles cycles = traffic_fetch(ce, line << caches->outer.line_shift);
    if (snoop.supplier != NULL) {
        cycles += ce->sim->hardware.memory_transfer;
        memory->counts.transfers++;
        notice_contention(ce, caches, line, snoop.supplier, cycles);
    }
    CacheTag flags = snoop.copies == 0 ? LINE_VALID | LINE_EXCLUSIVE : LINE_VALID;
    if (access == ACCESS_WRITE) {
        memory->counts.invalidations += snoop.copies;
        flags = LINE_VALID | LINE_EXCLUSIVE | LINE_DIRTY;
    }
    evict(ce, caches, keep_line(&caches->outer, line, flags));
    return cycles;
}

/* Whether the outer cache can serve the access with what it has. */
static bool serves(CacheTag *copy, Access access) {
    if (copy == NULL || (access == ACCESS_WRITE && (*copy & LINE_EXCLUSIVE) == 0)) {
        return false;
    }
    *copy |= access_flag(access);
    return true;
}

/* The price of the access if the caches can serve it, or else 0. An L1 line is dirty only if its
 * L2 line is too, so evicting it needs no write-back. */
static inline Cycles hit(Sim *sim, const CeCaches *caches, uint64_t line, Access access) {
    Memory *memory = sim->memory;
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
            return cycles_max(sim->hardware.l2_cycles, memory->hit_cycles);
        }
        *near |= access_flag(access);
    }
    memory->counts.l1_hits++;
    return memory->hit_cycles;
}

/* The price of an access that the caches cannot serve. */
static Cycles miss(Ce *ce, CeCaches *caches, uint64_t line, Access access) {
    Memory *memory = ce->sim->memory;
    const Cycles cycles = fetch(ce, caches, outer_line(caches, line), access);
    memory->counts.l1_misses++;
    if (!memory->has_l2) {
        return cycles_max(cycles, memory->hit_cycles);
    }
    memory->counts.l2_misses++;
    keep_line(&caches->l1, line, LINE_VALID | access_flag(access));
    return cycles_max(cycles, cycles_max(ce->sim->hardware.l2_cycles, memory->hit_cycles));
}

Cycles ce_try_caches(Ce *ce, uint64_t address, Access access) {
    Sim *sim = ce->sim;
    if (ce->quick_cache.tags == &sim->no_tag) {
        return 0;
    }
    return hit(sim, &sim->memory->ce_caches[ce->id], address >> ce->quick_cache.line_shift, access);
}

/* Charges what the misses add to the price of a hit. */
static void bring_lines(Ce *ce, uint64_t address, size_t words, Access access, bool allocating) {
    Sim *sim = ce->sim;
    Memory *memory = sim->memory;
    CeCaches *caches = &memory->ce_caches[ce->id];
    if (!caches->open && ce->clock >= ce_state(ce)->in_step_until) {
        memory_open_caches(ce);
    }
    const uint32_t shift = caches->l1.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (ce->clock - sim->longest_lead > earliest_waiting(sim)) {
            ce_yield(ce);
        }
        const uint64_t earlier_misses = memory->counts.l1_misses;
        Cycles cycles = hit(sim, caches, line, access);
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
    if (ce->clock < ce_state(ce)->in_step_until) {
        ce_yield(ce);
    }
    ce_reference(ce, words);
    if (ce->sim->memory != NULL && words > 0) {
        bring_lines(ce, address, words, access, false);
    }
}
