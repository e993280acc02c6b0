/* Lays out the memory system in one region of the arena: the Memory itself, the servers, the
 * filter and the tags of all caches. */
#include <string.h>

#include "sim/memory/system.h"

enum {
    USUAL_MAX_FILTER_ENTRIES = 1 << 22,
    PAGE_BYTES = 4096,
};

static Cache shape(const Hardware *hardware, int64_t bytes, int64_t line, int64_t ways) {
    return (Cache){
        .set_mask = (uint64_t)(bytes / (line * ways) - 1),
        .line_shift = (uint32_t)__builtin_ctzll((uint64_t)(line / hardware->memory_word_bytes)),
        .ways = (uint32_t)ways,
    };
}

static CeCaches empty_caches(const Hardware *hardware) {
    if (!has_caches(hardware)) {
        return (CeCaches){0};
    }
    CeCaches caches = {
        .l1 = shape(hardware, hardware->l1_bytes, hardware->l1_line_bytes, hardware->l1_ways)};
    caches.outer = hardware->l2_bytes > 0 ? shape(hardware, hardware->l2_bytes,
                                                  hardware->l2_line_bytes, hardware->l2_ways)
                                          : caches.l1;
    return caches;
}

static size_t tag_count(const CeCaches *caches, bool has_l2) {
    return cache_tag_count(&caches->l1) + (has_l2 ? cache_tag_count(&caches->outer) : 0);
}

static Cache empty_l3(const Hardware *hardware) {
    return hardware->l3_bytes > 0
               ? shape(hardware, hardware->l3_bytes, outer_line_bytes(hardware), hardware->l3_ways)
               : (Cache){0};
}

/* A multiple of the number of sets, with about an entry for each line that can be cached. */
static size_t filter_entries(const Hardware *hardware, const Cache *outer, const Cache *l3) {
    const size_t lines = cache_tag_count(outer) * (size_t)hardware->processors +
                         cache_tag_count(l3) * node_count(hardware);
    size_t entries = FILTER_BLOCK_ENTRIES;
    while (entries <= (outer->set_mask | l3->set_mask) ||
           (entries < lines && entries < USUAL_MAX_FILTER_ENTRIES)) {
        entries *= 2;
    }
    return entries;
}

/* Where the parts lie in the region, which starts with the Memory itself. */
typedef struct {
    size_t banks;
    size_t servers;
    size_t filter;
    size_t tags;
    size_t l3_tags;
    size_t end;
} Layout;

static Layout lay_out(const Hardware *hardware) {
    const size_t ces = (size_t)hardware->processors;
    const CeCaches caches = empty_caches(hardware);
    const Cache l3 = empty_l3(hardware);
    Layout layout;
    layout.banks = (sizeof(Memory) + ces * sizeof(CeCaches)) / PAGE_BYTES * PAGE_BYTES + PAGE_BYTES;
    layout.servers = layout.banks + (has_shared_cache(hardware) ? sizeof(SteadyLoad) : 0);
    layout.filter = layout.servers + ces * sizeof(Server);
    layout.tags = layout.filter + filter_entries(hardware, &caches.outer, &l3) * sizeof(uint64_t);
    layout.l3_tags =
        layout.tags + ces * tag_count(&caches, hardware->l2_bytes > 0) * sizeof(CacheTag);
    layout.end = layout.l3_tags + node_count(hardware) * cache_tag_count(&l3) * sizeof(CacheTag);
    return layout;
}

static bool is_modelled(const Hardware *hardware, Engine engine) {
    return hardware->memory_model != MEMORY_FLAT && engine != ENGINE_NATIVE;
}

size_t memory_region_bytes(const Hardware *hardware, Engine engine) {
    return is_modelled(hardware, engine) ? lay_out(hardware).end : 0;
}

static void place_caches(Memory *memory, const Hardware *hardware, CacheTag *tags) {
    for (int64_t id = 0; id < hardware->processors; id++) {
        CeCaches *caches = &memory->ce_caches[id];
        *caches = empty_caches(hardware);
        caches->l1.tags = tags;
        caches->outer.tags = memory->has_l2 ? tags + cache_tag_count(&caches->l1) : tags;
        if (!memory->shared) {
            tags += tag_count(caches, memory->has_l2);
        }
    }
}

static void place_l3_caches(Memory *memory, const Hardware *hardware, CacheTag *tags) {
    for (uint32_t node = 0; node < node_count(hardware); node++) {
        Cache *cache = &memory->l3[node].cache;
        *cache = empty_l3(hardware);
        cache->tags = tags + node * cache_tag_count(cache);
    }
}

static Cache no_cache(Sim *sim) {
    return (Cache){.tags = &sim->no_tag, .ways = 1};
}

bool memory_create(Sim *sim, Problem *problem) {
    const Hardware *hardware = &sim->hardware;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        sim->ces[id].ce.quick_cache = no_cache(sim);
    }
    sim->longest_lead = CYCLES_NEVER;
    sim->step_window_shift = server_window_shift(sim->step_cycles);
    sim->reference_cycles = memory_reference_cycles(hardware);
    sim->has_one_copy = !is_modelled(hardware, sim->engine) || has_shared_cache(hardware);
    if (!is_modelled(hardware, sim->engine)) {
        return true;
    }
    const Layout layout = lay_out(hardware);
    Memory *memory = arena_reserve(sim->arena, layout.end);
    if (!arena_commit(sim->arena, memory, layout.servers, problem)) {
        return false;
    }
    sim->memory = memory;
    char *region = (char *)memory;
    const bool has_l3 = hardware->l3_bytes > 0;
    const double line_service = (double)outer_line_bytes(hardware) / hardware->memory_bandwidth;
    *memory = (Memory){
        .shared = has_shared_cache(hardware),
        .has_l2 = hardware->l2_bytes > 0,
        .has_l3 = has_l3,
        .holders =
            has_shared_cache(hardware) ? 1 : sim->ce_count + (has_l3 ? node_count(hardware) : 0),
        .window_shift = server_window_shift(cycles_max(sim->step_cycles, (Cycles)line_service + 1)),
        .hit_cycles = memory_reference_cycles(hardware),
        .line_service = line_service,
        .filter_mask = (layout.tags - layout.filter) / sizeof(uint64_t) - 1,
        .filter = (void *)(region + layout.filter),
        .servers = (void *)(region + layout.servers),
        .banks = has_shared_cache(hardware) ? (void *)(region + layout.banks) : NULL,
    };
    place_caches(memory, hardware, (void *)(region + layout.tags));
    place_l3_caches(memory, hardware, (void *)(region + layout.l3_tags));
    if (hardware->removed_sharing != SHARING_NONE) {
        memory->word_users =
            arena_allocate_zeroed(sim->arena, WATCHED_WORDS * sizeof(WordUsers), problem);
        if (memory->word_users == NULL) {
            return false;
        }
    }
    if (!topology_read(hardware, &memory->topology, problem)) {
        return false;
    }
    memory->mean_prices = line_prices_average(sim);
    /* A server keeps only SERVER_WINDOWS windows. A quarter of them leaves room for CEs that
     * lag. */
    sim->longest_lead = (Cycles)(SERVER_WINDOWS / 4) << memory->window_shift;
    if (memory->shared) {
        /* Waiting at overloaded banks lengthens a lead by the factor of the overload. */
        const double demand = (double)sim->ce_count * hardware->bank_cycles /
                              (double)(hardware->memory_banks * memory->hit_cycles);
        sim->longest_lead = (Cycles)((double)sim->longest_lead / (demand > 1 ? demand : 1));
    }
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        sim->ces[id].ce.shares_banks = memory->shared && sim->ce_count > 1;
    }
    return true;
}

void memory_set_homes(Sim *sim, HomeOf *home_of, const void *homes) {
    if (sim->memory != NULL) {
        sim->memory->home_of = home_of;
        sim->memory->homes = homes;
    }
}

void memory_commit(Ce *ce, void *start, size_t bytes) {
    Problem problem;
    if (!arena_commit(ce->sim->arena, start, bytes, &problem)) {
        ce_stop(ce, &problem);
    }
    memset(start, 0, bytes);
}

void memory_open_caches(Ce *ce) {
    Memory *memory = ce->sim->memory;
    CeCaches *caches = &memory->ce_caches[ce->id];
    CeCaches *owner = memory->shared ? &memory->ce_caches[0] : caches;
    if (!owner->committed) {
        memory_commit(ce, caches->l1.tags, tag_count(caches, memory->has_l2) * sizeof(CacheTag));
        owner->committed = true;
    }
    caches->open = true;
    if (ce->sim->hardware.quantum > 0) {
        ce->quick_cache = caches->l1;
    }
}

void memory_close_caches(Ce *ce) {
    ce->sim->memory->ce_caches[ce->id].open = false;
    ce->quick_cache = no_cache(ce->sim);
}

MemoryCounts memory_counts(const Sim *sim) {
    if (sim->memory == NULL) {
        return (MemoryCounts){0};
    }
    MemoryCounts counts = sim->memory->counts;
    uint64_t *near = has_caches(&sim->hardware) ? &counts.l1_hits : &counts.local_accesses;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        *near += sim->ces[id].ce.near_accesses;
        counts.reference_cycles += (uint64_t)sim->ces[id].ce.reference_cycles;
    }
    return counts;
}
