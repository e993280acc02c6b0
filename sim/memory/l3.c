/* The last-level cache that the CEs of a node share. An inclusive one has a copy of every line in
 * their private caches. Any other is a victim cache: it gets the lines that they evict. */
#include "sim/memory/system.h"

static const Cache *open_l3(Ce *ce) {
    NodeCache *l3 = &ce->sim->memory->l3[node_of(&ce->sim->hardware, ce->id)];
    if (!l3->committed) {
        memory_commit(ce, l3->cache.tags, cache_tag_count(&l3->cache) * sizeof(CacheTag));
        l3->committed = true;
    }
    return &l3->cache;
}

/* Takes the line from the private caches of the CE's node. Returns the flags that they had. */
static CacheTag recall(Ce *ce, uint64_t line) {
    const Sim *sim = ce->sim;
    const uint32_t node = node_of(&sim->hardware, ce->id);
    CacheTag flags = 0;
    for (uint32_t id = node * (uint32_t)sim->hardware.ces_per_node;
         id < sim->ce_count && node_of(&sim->hardware, id) == node; id++) {
        const CeCaches *caches = &sim->memory->ce_caches[id];
        CacheTag *tag = caches->committed ? cache_find(&caches->outer, line) : NULL;
        if (tag != NULL) {
            flags |= *tag & LINE_DIRTY;
            coherence_limit_copy(ce, id, tag, 0);
        }
    }
    return flags;
}

void l3_keep(Ce *ce, uint64_t line, CacheTag flags) {
    const Cache *l3 = open_l3(ce);
    CacheTag *copy = cache_use(l3, line);
    if (copy != NULL) {
        *copy |= flags;
        return;
    }
    CacheTag victim = cache_fill(l3, line, flags);
    coherence_note_l3_copy(ce, line);
    if (victim != 0 && ce->sim->hardware.l3_inclusive) {
        victim |= recall(ce, tag_line(victim));
    }
    if ((victim & LINE_DIRTY) != 0) {
        traffic_write_back(ce, tag_line(victim) << l3->line_shift);
    }
}

void l3_pass(Ce *ce, uint64_t line, Access access) {
    if (ce->sim->hardware.l3_inclusive) {
        l3_keep(ce, line, LINE_VALID);
        return;
    }
    /* A victim cache keeps a line that is only read, for the node's other CEs. */
    CacheTag *copy = cache_use(open_l3(ce), line);
    if (copy != NULL && access != ACCESS_READ) {
        *copy = 0;
    }
}
