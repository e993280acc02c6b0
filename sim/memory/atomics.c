/* Sends an atomic operation through whichever memory the machine has. */
#include "sim/atomics.h"

#include "sim/memory/line_queue.h"
#include "sim/memory/system.h"
#include "sim/memory/traffic.h"

/* Atomic words lie beyond everything else. */
#define FIRST_ATOMIC_ADDRESS (UINT64_C(1) << 45)

/* The CEs take lines in turn, so an address says who made it. An odd stride spreads the lines of
 * one CE over all the sets of a cache. */
static uint64_t stride_of(const Sim *sim) {
    return sim->ce_count | 1;
}

static uint32_t line_shift_of(const Sim *sim) {
    return sim->memory != NULL ? sim->memory->ce_caches[0].outer.line_shift : 0;
}

uint64_t atomic_create(Ce *ce) {
    const uint64_t line = ce_state(ce)->atomics_made++ * stride_of(ce->sim) + ce->id;
    const uint64_t address = FIRST_ATOMIC_ADDRESS + (line << line_shift_of(ce->sim));
    if (!ce->clock_stopped) {
        ce_access(ce, address, 1, ACCESS_WRITE);
    }
    return address;
}

uint32_t home_node(const Sim *sim, uint64_t address) {
    const Memory *memory = sim->memory;
    if (sim->hardware.memory_model != MEMORY_NUMA) {
        return 0;
    }
    if (address >= FIRST_ATOMIC_ADDRESS) {
        const uint64_t line = (address - FIRST_ATOMIC_ADDRESS) >> line_shift_of(sim);
        return node_of(&sim->hardware, (uint32_t)(line % stride_of(sim)));
    }
    return memory->home_of != NULL
               ? node_of(&sim->hardware, memory->home_of(memory->homes, address))
               : 0;
}

/* In flat memory or a shared cache there is one copy of the word. Loads do not wait for it. */
static void access_only_copy(Ce *ce, uint64_t address, Access access) {
    const Hardware *hardware = &ce->sim->hardware;
    const Cycles reference = memory_reference_cycles(hardware);
    const Cycles price = access == ACCESS_UPDATE ? hardware->memory_test_and_set : reference;
    const bool queues = access != ACCESS_READ && price > 0 && line_queue_is_usable(ce);
    if (queues) {
        wait_for_line(ce, address, true);
        memory_add_traffic(ce, ce->clock, ce->clock + price,
                           (uint64_t)cycles_max(price / cycles_max(reference, 1), 1));
    }
    if (ce->sim->memory != NULL) {
        bring_lines(ce, address, 1, access, false);
    }
    if (queues) {
        line_queue_serve(ce, price);
        line_queue_leave(ce);
    } else if (access == ACCESS_READ) {
        ce_reference(ce, 1);
    } else {
        ce_charge(ce, ACTIVITY_MEMORY, price);
    }
}

void atomic_access(Ce *ce, uint64_t address, Access access) {
    const Hardware *hardware = &ce->sim->hardware;
    if (!ce_counts_cycles(ce) || ce->clock_stopped) {
        return;
    }
    if (has_private_caches(hardware)) {
        access_atomic_line(ce, address, access);
    } else if (hardware->memory_model == MEMORY_NUMA) {
        uncached_access(ce, address, access, true);
    } else {
        access_only_copy(ce, address, access);
    }
}
