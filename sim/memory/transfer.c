/* What it costs to get a line that the CE's own caches cannot serve. docs/memory.md has the rules.
 */
#include "sim/memory/system.h"

/* Routers form a hypercube. A machine of two nodes has none: they are wired to each other. */
Cycles memory_latency_between(const Sim *sim, uint32_t from, uint32_t to) {
    const Hardware *hardware = &sim->hardware;
    if (prices_by_state(hardware)) {
        return hardware->memory_latency +
               topology_cost(&sim->memory->topology, FROM_MEMORY, from, to);
    }
    if (from == to) {
        return hardware->memory_latency;
    }
    const uint32_t per_router = (uint32_t)hardware->nodes_per_router;
    int64_t routers = node_count(hardware) > 2
                          ? 1 + __builtin_popcount((from / per_router) ^ (to / per_router))
                          : 0;
    if (sim->memory->topology.listed_nodes > 0) {
        routers = topology_distance(&sim->memory->topology, from, to);
    }
    return hardware->memory_latency + hardware->memory_remote + routers * hardware->memory_hop;
}

static Transfer transfer_for(Access access, CacheTag flags) {
    const bool owned = (flags & LINE_EXCLUSIVE) != 0;
    if (access == ACCESS_UPDATE) {
        return owned ? ATOMIC_MODIFIED : ATOMIC_SHARED;
    }
    if (access == ACCESS_WRITE) {
        return owned ? STORE_MODIFIED : STORE_SHARED;
    }
    if (owned) {
        return (flags & LINE_DIRTY) != 0 ? LOAD_MODIFIED : LOAD_EXCLUSIVE;
    }
    return LOAD_SHARED;
}

/* A snooped request goes straight to the holder. With a directory it goes to the line's home, from
 * there to the holder, and back. The table is for round trips, so each leg adds half of what its
 * distance adds to one. */
Cycles transfer_from_holder(const Sim *sim, Transfer transfer, uint32_t here, uint32_t home,
                            uint32_t holder) {
    const Topology *topology = &sim->memory->topology;
    const Cycles direct = topology_cost(topology, transfer, here, holder);
    if (sim->hardware.protocol == PROTOCOL_SNOOPING) {
        return direct;
    }
    const Cycles legs = topology_cost(topology, transfer, here, home) +
                        topology_cost(topology, transfer, home, holder) + direct;
    return cycles_max((legs - topology->costs[transfer][0]) / 2, 0);
}

/* Whether the node's own L3 has the line, and no other cache has to be asked. */
static bool stays_in_node(const Snoop *snoop, Access access) {
    return snoop->in_own_l3 &&
           (access == ACCESS_READ ? (snoop->flags & LINE_EXCLUSIVE) == 0 : snoop->copies == 0);
}

Cycles transfer_cycles(Ce *ce, uint64_t address, Access access, const Snoop *snoop) {
    const Sim *sim = ce->sim;
    const Hardware *hardware = &sim->hardware;
    MemoryCounts *counts = &sim->memory->counts;
    if (stays_in_node(snoop, access)) {
        counts->l3_hits++;
        return hardware->l3_cycles;
    }
    counts->l3_misses += sim->memory->has_l3;
    if (!prices_by_state(hardware) || snoop->copies == 0) {
        return traffic_fetch(ce, address) +
               (snoop->supplier != NULL ? hardware->memory_transfer : 0);
    }
    /* A load takes the nearest copy, and a write waits until the farthest is gone. */
    const uint32_t here = node_of(hardware, ce->id);
    const uint32_t holder = access == ACCESS_READ ? snoop->nearest : snoop->farthest;
    counts->local_accesses += here == holder;
    counts->remote_accesses += here != holder;
    return transfer_from_holder(sim, transfer_for(access, snoop->flags), here,
                                home_node(sim, address), holder);
}
