/* These follow the rules by which atomics.c times a real access. */
#include "sim/memory/line_prices.h"

#include "sim/memory/system.h"

/* Between two different CEs, given by their nodes. */
static LinePrices between_nodes(const Sim *sim, uint32_t here, uint32_t holder, uint32_t home) {
    const Hardware *hardware = &sim->hardware;
    if (prices_by_state(hardware)) {
        return (LinePrices){
            .load = transfer_from_holder(sim, LOAD_MODIFIED, here, home, holder),
            .reload = transfer_from_holder(sim, LOAD_SHARED, here, home, holder),
            .store = transfer_from_holder(sim, STORE_MODIFIED, here, home, holder),
            .atomic = transfer_from_holder(sim, ATOMIC_MODIFIED, here, home, holder),
            .upgrade = transfer_from_holder(sim, ATOMIC_SHARED, here, home, holder),
        };
    }
    const Cycles trip = memory_latency_between(sim, here, home);
    if (!has_caches(hardware)) {
        return uniform_prices(trip, 2 * trip);
    }
    LinePrices prices =
        uniform_prices(trip + hardware->memory_transfer, trip + hardware->memory_transfer);
    prices.reload = trip;
    return prices;
}

static LinePrices at_least_test_and_set(const Hardware *hardware, LinePrices prices) {
    prices.atomic = cycles_max(prices.atomic, hardware->memory_test_and_set);
    prices.upgrade = cycles_max(prices.upgrade, hardware->memory_test_and_set);
    return prices;
}

LinePrices prices_of_copies(const Sim *sim, uint32_t user, uint32_t holder, uint32_t maker) {
    const Hardware *hardware = &sim->hardware;
    if (user == holder && has_caches(hardware)) {
        const Cycles hit = sim->memory->hit_cycles;
        return at_least_test_and_set(hardware, uniform_prices(hit, hit));
    }
    return at_least_test_and_set(hardware, between_nodes(sim, node_of(hardware, user),
                                                         node_of(hardware, holder),
                                                         node_of(hardware, maker)));
}

LinePrices line_prices_mean(const Sim *sim) {
    return sim->has_one_copy ? line_prices(sim, 0, 0, 0) : sim->memory->mean_prices;
}

LinePrices line_prices_average(const Sim *sim) {
    /* Only a protocol that prices by state cares who the holder is. */
    const uint32_t holders = prices_by_state(&sim->hardware) ? sim->ce_count - 1 : 1;
    const Cycles pairs = cycles_max((Cycles)sim->ce_count * holders, 1);
    LinePrices sum = {0};
    for (uint32_t user = 0; user < sim->ce_count; user++) {
        Cycles farthest = 0;
        for (uint32_t apart = 1; apart <= holders; apart++) {
            const LinePrices one = line_prices(sim, user, (user + apart) % sim->ce_count, 0);
            sum.load += one.load;
            sum.reload += one.reload;
            sum.store += one.store;
            sum.atomic += one.atomic;
            farthest = cycles_max(farthest, one.upgrade);
        }
        sum.upgrade += farthest * holders;
    }
    return (LinePrices){sum.load / pairs, sum.reload / pairs, sum.store / pairs, sum.atomic / pairs,
                        sum.upgrade / pairs};
}
