/* Keeps the caches coherent: a write invalidates all other copies of its line. The holders of
 * copies are the CEs' private caches and, numbered after them, the nodes' L3 caches.
 *
 * The filter only saves the host from searching every cache. An entry has a bit for each holder
 * (modulo 64) that may have the line. Lines that are equal modulo the filter's size share an
 * entry, and also share a set in each cache. The caches' tags decide, so a stale bit changes no
 * result. */
#include "sim/engine/spinning.h"
#include "sim/memory/system.h"

enum {
    ENTRY_BITS = 64
};

typedef enum {
    COPIES_KEPT,
    COPIES_SHARED,
    COPIES_DROPPED,
} Fate;

/* One search of the holders for a line. */
typedef struct {
    Ce *ce;
    uint64_t line;
    bool writing;
    Fate fate;
    bool spares_own; /* The CE's own caches and its node's L3 keep their copies. */
    Snoop found;
} Search;

static inline uint64_t *filter_entry(Ce *ce, uint64_t line) {
    Memory *memory = ce->sim->memory;
    const uint64_t index = line & memory->filter_mask;
    const uint64_t block = index / FILTER_BLOCK_ENTRIES;
    if (!memory->filter_committed[block]) {
        memory_commit(ce, memory->filter + block * FILTER_BLOCK_ENTRIES,
                      FILTER_BLOCK_ENTRIES * sizeof(uint64_t));
        memory->filter_committed[block] = true;
    }
    return &memory->filter[index];
}

static uint64_t holder_bit(uint32_t holder) {
    return UINT64_C(1) << (holder % ENTRY_BITS);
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

void coherence_limit_copy(const Ce *ce, uint32_t holder, CacheTag *tag, CacheTag flags) {
    Sim *sim = ce->sim;
    const uint64_t line = tag_line(*tag);
    const CacheTag limited = flags != 0 ? line << LINE_FLAG_BITS | flags : 0;
    if (holder < sim->ce_count && limited != *tag) {
        disturb(ce, &sim->ces[holder]);
        *tag = limited;
        coherence_limit_l1(&sim->memory->ce_caches[holder], line, flags);
    }
    *tag = limited;
}

/* Whether the cache holds any line that uses the same entry of the filter as `line`. */
static bool needs_entry(const Memory *memory, const Cache *cache, uint64_t line) {
    const CacheTag *set = cache_set(cache, line);
    for (uint32_t way = 0; way < cache->ways; way++) {
        if (set[way] != 0 && ((tag_line(set[way]) ^ line) & memory->filter_mask) == 0) {
            return true;
        }
    }
    return false;
}

static void note_copy(Search *search, uint32_t holder, CacheTag tag) {
    const Sim *sim = search->ce->sim;
    const Topology *topology = &sim->memory->topology;
    const bool is_ce = holder < sim->ce_count;
    const uint32_t here = node_of(&sim->hardware, search->ce->id);
    const uint32_t node = is_ce ? node_of(&sim->hardware, holder) : holder - sim->ce_count;
    const uint32_t distance = topology_distance(topology, here, node);
    Snoop *found = &search->found;
    if (found->copies == 0 || distance < topology_distance(topology, here, found->nearest)) {
        found->nearest = (uint8_t)node;
    }
    if (found->copies == 0 || distance > topology_distance(topology, here, found->farthest)) {
        found->farthest = (uint8_t)node;
    }
    found->copies++;
    if (is_ce) {
        found->flags |= (uint8_t)(tag & (LINE_EXCLUSIVE | LINE_DIRTY));
    }
    if (is_ce && (search->writing || (tag & LINE_DIRTY) != 0)) {
        found->supplier = &sim->ces[holder].ce;
    }
}

static void visit(Search *search, uint32_t holder, const Cache *cache) {
    const Ce *ce = search->ce;
    CacheTag *tag = search->spares_own && holder == ce->id ? NULL : cache_find(cache, search->line);
    if (tag == NULL) {
        return;
    }
    if (search->spares_own && holder == l3_holder(ce)) {
        search->found.in_own_l3 = true;
        return;
    }
    note_copy(search, holder, *tag);
    if (search->fate == COPIES_DROPPED) {
        if (search->writing && holder < ce->sim->ce_count) {
            ce->sim->memory->ce_caches[holder].lost[search->line % LOST_LINES] = search->line + 1;
        }
        coherence_limit_copy(ce, holder, tag, 0);
    } else if (search->fate == COPIES_SHARED && holder < ce->sim->ce_count) {
        coherence_limit_copy(ce, holder, tag, LINE_VALID);
    }
}

/* The holder's outermost cache, or NULL if it has never been used. */
static const Cache *cache_of(const Sim *sim, uint32_t holder) {
    if (holder < sim->ce_count) {
        const CeCaches *caches = &sim->memory->ce_caches[holder];
        return caches->committed ? &caches->outer : NULL;
    }
    const NodeCache *l3 = &sim->memory->l3[holder - sim->ce_count];
    return l3->committed ? &l3->cache : NULL;
}

static void search_holders(Search *search, uint64_t *entry) {
    const Sim *sim = search->ce->sim;
    const Memory *memory = sim->memory;
    /* If every copy costs the same, a reader can stop at the first: any others are clean. */
    const bool one_will_do =
        search->fate == COPIES_SHARED && !memory->has_l3 && !prices_by_state(&sim->hardware);
    for (uint64_t left = *entry; left != 0; left &= left - 1) {
        const uint32_t first = (uint32_t)__builtin_ctzll(left);
        bool needed = false;
        for (uint32_t holder = first; holder < memory->holders; holder += ENTRY_BITS) {
            const Cache *cache = cache_of(sim, holder);
            if (cache != NULL) {
                visit(search, holder, cache);
                needed = needed || needs_entry(memory, cache, search->line);
            }
        }
        if (!needed) {
            *entry &= ~holder_bit(first);
        }
        if (one_will_do && search->found.copies > 0) {
            return;
        }
    }
}

static Snoop snoop(Ce *ce, uint64_t *entry, uint64_t line, Access access, Fate fate) {
    Search search = {
        .ce = ce, .line = line, .writing = access != ACCESS_READ, .fate = fate, .spares_own = true};
    search_holders(&search, entry);
    return search.found;
}

Snoop coherence_survey(Ce *ce, uint64_t line, Access access) {
    return snoop(ce, filter_entry(ce, line), line, access, COPIES_KEPT);
}

Snoop coherence_acquire(Ce *ce, uint64_t line, Access access) {
    uint64_t *entry = filter_entry(ce, line);
    const uint64_t own_bit = holder_bit(ce->id);
    if ((*entry & ~own_bit) == 0 && ce->sim->memory->holders <= ENTRY_BITS) {
        *entry = own_bit;
        return (Snoop){0};
    }
    const Snoop found =
        snoop(ce, entry, line, access, access == ACCESS_READ ? COPIES_SHARED : COPIES_DROPPED);
    *entry |= own_bit;
    return found;
}

void coherence_note_l3_copy(Ce *ce, uint64_t line) {
    *filter_entry(ce, line) |= holder_bit(l3_holder(ce));
}

void memory_forget(Ce *ce, uint64_t address, size_t words) {
    const Memory *memory = ce->sim->memory;
    if (memory == NULL || !has_caches(&ce->sim->hardware)) {
        return;
    }
    const CeCaches *caches = &memory->ce_caches[0];
    const uint32_t shift = caches->outer.line_shift;
    for (uint64_t line = address >> shift; line <= (address + words - 1) >> shift; line++) {
        if (memory->holders > 1) {
            Search search = {.ce = ce, .line = line, .fate = COPIES_DROPPED};
            search_holders(&search, filter_entry(ce, line));
            continue;
        }
        CacheTag *tag = caches->committed ? cache_find(&caches->outer, line) : NULL;
        if (tag != NULL) {
            coherence_limit_copy(ce, 0, tag, 0);
        }
    }
}
