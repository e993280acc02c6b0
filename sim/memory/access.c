/* Times the program's accesses. Under flat memory every word is equally far from every CE and
 * nothing queues. Under bus and numa an access goes line by line through the caches. */
#include <math.h>

#include "sim/memory/system.h"

Cycles memory_reference_cycles(const Machine *machine) {
    if (machine->memory_model == MEMORY_FLAT) {
        return machine->memory_latency;
    }
    const bool banked = machine->memory_model == MEMORY_BUS && machine->shared_cache;
    return cycles_max(machine->l1_cycles, banked ? (Cycles)ceil(machine->bank_cycles) : 0);
}

bool memory_is_watched(const Machine *machine) {
    return machine->quantum == 0 || machine->memory_model != MEMORY_FLAT;
}

/* CEs that fight over a line would not notice while one runs ahead. So a CE that takes the same
 * line from others twice stays in step for a while. */
static void notice_contest(Ce *ce, Port *port, uint64_t line, const Ce *loser) {
    uint64_t *latest = &port->contested[line % CONTESTED_LINES];
    if (*latest == line + 1) {
        CeState *state = ce_state(ce);
        state->in_step_until = cycles_max(ce->clock, loser->clock) + ce->sim->machine.quantum;
        state->last_ordered_at = ce->clock;
    }
    *latest = line + 1;
}

static void evict(Ce *ce, const Port *port, CacheTag victim) {
    if (victim != 0 && ce->sim->memory->has_l2) {
        coherence_limit_l1(port, tag_line(victim), 0);
    }
    if ((victim & LINE_DIRTY) != 0) {
        traffic_write_back(ce, tag_line(victim) << port->outer.line_shift);
    }
}

/* Gets an outer line, or the right to write to the shared `copy`. Returns the latency. */
static Cycles miss(Ce *ce, Port *port, uint64_t line, CacheTag *copy, Access access) {
    Memory *memory = ce->sim->memory;
    const Snoop snoop = memory->coherent ? coherence_acquire(ce, line, access) : (Snoop){0};
    Cycles cycles = traffic_fetch(ce, line << port->outer.line_shift);
    if (snoop.loser != NULL) {
        cycles += ce->sim->machine.memory_transfer;
        memory->counts.transfers++;
        notice_contest(ce, port, line, snoop.loser);
    }
    CacheTag flags = snoop.copies == 0 ? LINE_VALID | LINE_EXCLUSIVE : LINE_VALID;
    if (access == ACCESS_WRITE) {
        memory->counts.invalidations += snoop.copies;
        flags = LINE_VALID | LINE_EXCLUSIVE | LINE_DIRTY;
    }
    if (copy != NULL) {
        *copy |= flags;
    } else {
        evict(ce, port, cache_fill(&port->outer, line, flags));
    }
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

/* An L1 line is dirty only if its L2 line is, so it can be dropped without ado. */
static Cycles access_two_levels(Ce *ce, Port *port, uint64_t line, Access access) {
    MemoryCounts *counts = &ce->sim->memory->counts;
    CacheTag *near = cache_use(&port->l1, line);
    if (near != NULL && (*near & access_flag(access)) != 0) {
        counts->l1_hits++;
        return 0;
    }
    const uint64_t outer_line = line >> (port->outer.line_shift - port->l1.line_shift);
    CacheTag *copy = cache_use(&port->outer, outer_line);
    Cycles cycles = 0;
    if (!serves(copy, access)) {
        counts->l1_misses++;
        counts->l2_misses++;
        cycles = cycles_max(miss(ce, port, outer_line, copy, access), ce->sim->machine.l2_cycles);
    } else if (near == NULL) {
        counts->l1_misses++;
        counts->l2_hits++;
        cycles = ce->sim->machine.l2_cycles;
    } else {
        counts->l1_hits++;
    }
    if (near != NULL) {
        *near |= access_flag(access);
    } else {
        cache_fill(&port->l1, line, LINE_VALID | access_flag(access));
    }
    return cycles;
}

static Cycles access_one_level(Ce *ce, Port *port, uint64_t line, Access access) {
    MemoryCounts *counts = &ce->sim->memory->counts;
    CacheTag *copy = cache_use(&port->l1, line);
    if (serves(copy, access)) {
        counts->l1_hits++;
        return 0;
    }
    counts->l1_misses++;
    return miss(ce, port, line, copy, access);
}

void ce_bring_lines(Ce *ce, uint64_t address, size_t words, Access access) {
    Sim *sim = ce->sim;
    Memory *memory = sim->memory;
    Port *port = &memory->ports[ce->id];
    if (!port->open) {
        memory_open_port(ce);
    }
    const uint32_t shift = port->l1.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (ce->clock - sim->longest_lead > ready_first(&sim->ready).time) {
            ce_yield(ce);
        }
        const Cycles cycles = memory->has_l2 ? access_two_levels(ce, port, line, access)
                                             : access_one_level(ce, port, line, access);
        ce_charge(ce, ACTIVITY_MEMORY, cycles_max(cycles - memory->hit_cycles, 0));
    }
}

void ce_access(Ce *ce, uint64_t address, size_t words, Access access) {
    const Memory *memory = ce->sim->memory;
    if (memory == NULL || words == 0) {
        ce_charge(ce, ACTIVITY_MEMORY, (Cycles)words * ce->sim->machine.memory_latency);
        return;
    }
    const Cycles from = ce->clock;
    const Cycles hits = (Cycles)words * memory->hit_cycles;
    ce_charge(ce, ACTIVITY_MEMORY, hits);
    if (ce->shares_banks) {
        ce_use_banks(ce, from, hits);
    }
    ce_bring_lines(ce, address, words, access);
}
