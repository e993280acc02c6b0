/* Keeps private caches coherent, by invalidation.
 *
 * A directory entry says which CEs may have a line: a bit for each CE, modulo 64. It serves all the
 * lines that are equal modulo the directory's size, which fall in one set of a cache. The caches'
 * tags have the last word, so a bit that is set in vain costs only the host's time. */
#include "sim/memory/system.h"

enum {
    ENTRY_BITS = 64
};

static uint64_t *directory_entry(Ce *ce, uint64_t line) {
    Memory *memory = ce->sim->memory;
    const uint64_t index = line & memory->directory_mask;
    const uint64_t block = index / DIRECTORY_BLOCK_ENTRIES;
    if (!memory->directory_backed[block]) {
        memory_back(ce, memory->directory + block * DIRECTORY_BLOCK_ENTRIES,
                    DIRECTORY_BLOCK_ENTRIES * sizeof(uint64_t));
        memory->directory_backed[block] = true;
    }
    return &memory->directory[index];
}

void coherence_limit_l1(const Port *port, uint64_t line, CacheTag flags) {
    const uint32_t shift = port->outer.line_shift - port->l1.line_shift;
    for (uint64_t part = line << shift; part < (line + 1) << shift; part++) {
        CacheTag *tag = cache_find(&port->l1, part);
        if (tag != NULL) {
            *tag = flags != 0 ? part << LINE_FLAG_BITS | flags : 0;
        }
    }
}

static void limit_copy(const Port *port, CacheTag *tag, CacheTag flags) {
    const uint64_t line = tag_line(*tag);
    *tag = flags != 0 ? line << LINE_FLAG_BITS | flags : 0;
    coherence_limit_l1(port, line, flags);
}

static bool needs_entry(const Memory *memory, const Port *port, uint64_t line) {
    const CacheTag *set = cache_set(&port->outer, line);
    for (uint32_t way = 0; way < port->outer.ways; way++) {
        if (set[way] != 0 && ((tag_line(set[way]) ^ line) & memory->directory_mask) == 0) {
            return true;
        }
    }
    return false;
}

/* Leaves only `flags` in the copies of the CEs that share one bit of an entry, `asker` excepted.
 * Returns whether that bit is still needed. */
static bool snoop_group(Sim *sim, uint32_t group, const Ce *asker, uint64_t line, CacheTag flags,
                        Snoop *snoop) {
    bool needed = false;
    for (uint32_t id = group; id < sim->ce_count; id += ENTRY_BITS) {
        const Port *port = &sim->memory->ports[id];
        if (!port->backed) {
            continue;
        }
        const Ce *holder = &sim->ces[id].ce;
        CacheTag *tag = holder != asker ? cache_find(&port->outer, line) : NULL;
        if (tag != NULL) {
            snoop->copies++;
            if (flags == 0 || (*tag & LINE_DIRTY) != 0) {
                snoop->loser = holder;
            }
            limit_copy(port, tag, flags);
        }
        needed = needed || needs_entry(sim->memory, port, line);
    }
    return needed;
}

static Snoop snoop_all(Sim *sim, uint64_t *entry, const Ce *asker, uint64_t line, CacheTag flags) {
    Snoop snoop = {0};
    /* A reader can stop at the first copy: if there are others, all are clean already. */
    for (uint64_t left = *entry; left != 0 && (flags == 0 || snoop.copies == 0); left &= left - 1) {
        const uint32_t group = (uint32_t)__builtin_ctzll(left);
        if (!snoop_group(sim, group, asker, line, flags, &snoop)) {
            *entry &= ~(UINT64_C(1) << group);
        }
    }
    return snoop;
}

Snoop coherence_acquire(Ce *ce, uint64_t line, Access access) {
    uint64_t *entry = directory_entry(ce, line);
    const uint64_t own_bit = UINT64_C(1) << (ce->id % ENTRY_BITS);
    Snoop snoop = {0};
    if (*entry != own_bit || ce->sim->ce_count > ENTRY_BITS) {
        snoop = snoop_all(ce->sim, entry, ce, line, access == ACCESS_READ ? LINE_VALID : 0);
    }
    *entry |= own_bit;
    return snoop;
}

void memory_forget(Ce *ce, uint64_t address, size_t words) {
    const Memory *memory = ce->sim->memory;
    if (memory == NULL) {
        return;
    }
    const Port *port = &memory->ports[0];
    const uint32_t shift = port->outer.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (memory->coherent) {
            snoop_all(ce->sim, directory_entry(ce, line), NULL, line, 0);
            continue;
        }
        CacheTag *tag = port->backed ? cache_find(&port->outer, line) : NULL;
        if (tag != NULL) {
            limit_copy(port, tag, 0);
        }
    }
}
