/* Nodes with no cache: every access goes to the memory of its home, which serves one at a time. */
#include "sim/memory/line_queue.h"
#include "sim/memory/system.h"

/* A read-modify-write is a read and a write with nothing between them. */
static Cycles price_of(const Ce *ce, uint32_t home, Access access) {
    const Sim *sim = ce->sim;
    const Cycles trip = memory_latency_between(sim, node_of(&sim->hardware, ce->id), home);
    return access == ACCESS_UPDATE ? cycles_max(2 * trip, sim->hardware.memory_test_and_set) : trip;
}

void uncached_access(Ce *ce, uint64_t address, Access access, bool atomic) {
    Sim *sim = ce->sim;
    const uint32_t home = home_node(sim, address);
    const bool local = home == node_of(&sim->hardware, ce->id);
    const Cycles price = price_of(ce, home, access);
    ce->near_accesses += local;
    sim->memory->counts.remote_accesses += !local;
    /* Most accesses are to the CE's own node, and queueing them would slow the host down. */
    if (local && (!atomic || access == ACCESS_READ)) {
        ce_charge(ce, ACTIVITY_MEMORY, price);
        return;
    }
    if (!atomic) {
        ce_begin_ordered(ce);
    }
    if (line_queue_is_usable(ce) && (atomic || !sim->hardware.removes_memory_queues)) {
        wait_for_line(ce, home, atomic);
        line_queue_serve(ce, price);
        line_queue_leave(ce);
    } else {
        ce_charge(ce, ACTIVITY_MEMORY, price);
    }
    if (!atomic) {
        ce_end_ordered(ce);
    }
}
