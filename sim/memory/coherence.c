/* Keeps private caches coherent: a write invalidates all other copies of its line.
 *
 * The directory only saves the host from searching every cache. An entry has a bit for each CE
 * (modulo 64) that may hold the line. Lines that are equal modulo the directory's size share an
 * entry, and also share a set in each cache. The caches' tags decide, so a stale bit changes no
 * result. */
#include "sim/memory/system.h"

enum {
    ENTRY_BITS = 64
};

static uint64_t *directory_entry(Ce *ce, uint64_t line) {
    Memory *memory = ce->sim->memory;
    const uint64_t index = line & memory->directory_mask;
    const uint64_t block = index / DIRECTORY_BLOCK_ENTRIES;
    if (!memory->directory_committed[block]) {
        memory_commit(ce, memory->directory + block * DIRECTORY_BLOCK_ENTRIES,
                      DIRECTORY_BLOCK_ENTRIES * sizeof(uint64_t));
        memory->directory_committed[block] = true;
    }
    return &memory->directory[index];
}

void coherence_limit_l1(const CeCaches *caches, uint64_t line, CacheTag flags) {
    const uint32_t shift = caches->outer.line_shift - caches->l1.line_shift;
    for (uint64_t part = line << shift; part < (line + 1) << shift; part++) {
        CacheTag *tag = cache_find(&caches->l1, part);
        if (tag != NULL) {
            *tag = flags != 0 ? part << LINE_FLAG_BITS | flags : 0;
        }
    }
}

static void limit_copy(const CeCaches *caches, CacheTag *tag, CacheTag flags) {
    const uint64_t line = tag_line(*tag);
    *tag = flags != 0 ? line << LINE_FLAG_BITS | flags : 0;
    coherence_limit_l1(caches, line, flags);
}

/* Whether the caches hold any line that uses the same directory entry as `line`. */
static bool needs_entry(const Memory *memory, const CeCaches *caches, uint64_t line) {
    const CacheTag *set = cache_set(&caches->outer, line);
    for (uint32_t way = 0; way < caches->outer.ways; way++) {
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
        const CeCaches *caches = &sim->memory->ce_caches[id];
        if (!caches->committed) {
            continue;
        }
        const Ce *holder = &sim->ces[id].ce;
        CacheTag *tag = holder != asker ? cache_find(&caches->outer, line) : NULL;
        if (tag != NULL) {
            snoop->copies++;
            if (flags == 0 || (*tag & LINE_DIRTY) != 0) {
                snoop->supplier = holder;
            }
            limit_copy(caches, tag, flags);
        }
        needed = needed || needs_entry(sim->memory, caches, line);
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
    const CeCaches *caches = &memory->ce_caches[0];
    const uint32_t shift = caches->outer.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (memory->coherent) {
            snoop_all(ce->sim, directory_entry(ce, line), NULL, line, 0);
            continue;
        }
        CacheTag *tag = caches->committed ? cache_find(&caches->outer, line) : NULL;
        if (tag != NULL) {
            limit_copy(caches, tag, 0);
        }
    }
}
