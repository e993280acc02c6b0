/* Times the passes through the runtime's locks.
 *
 * A whole pass is timed when its CE arrives, so CEs get a lock in order of arrival. The CE cannot
 * know how many will be waiting when the lock reaches it, so it uses the number that it finds on
 * arrival. That is right on average: in any queue, arrivals find the same lengths as departures
 * leave behind. docs/machines.md describes each algorithm. */
#include "sim/engine/engine.h"
#include "sim/locks/algorithm.h"
#include "sim/memory/traffic.h"

static const LockModel *const lock_models[LOCK_ALGORITHM_COUNT] = {
#define LOCK_ALGORITHM(enumerator, name) [enumerator] = &name##_lock,
#include "sim/config/lock_algorithms.def"
#undef LOCK_ALGORITHM
};

static LockPrices prices_of(const Sim *sim) {
    const Hardware *hardware = &sim->hardware;
    const Cycles transfer = memory_lock_transfer_cycles(sim);
    return (LockPrices){
        .atomic =
            cycles_max(hardware->memory_test_and_set, has_private_caches(hardware) ? transfer : 0),
        .transfer = transfer,
        .own = memory_reference_cycles(hardware),
    };
}

/* How many CEs are spinning, this one included, when the lock is `wait` cycles from free. */
static Cycles count_waiters(const Sim *sim, const SimLock *lock, Cycles wait) {
    const Cycles passes_ahead = (wait + lock->last_pass - 1) / lock->last_pass;
    const Cycles at_most = cycles_min((Cycles)lock->waiters + 1, (Cycles)sim->ce_count - 1);
    return cycles_max(cycles_min(passes_ahead, at_most), 1);
}

static void add_traffic(Ce *ce, Cycles from, Cycles length, Cycles accesses) {
    if (accesses > 0) {
        memory_add_traffic(ce, from, from + length, (uint64_t)accesses);
    }
}

/* Charges for spinning at a lock that is taken. Returns the delay after its release. */
static Cycles spin(Ce *ce, const LockModel *model, LockPrices prices, Contention found) {
    const SpinCost cost = model->spin(&ce->sim->hardware, prices, found);
    const Cycles granted = ce->clock + found.wait + cost.delay;
    add_traffic(ce, ce->clock, granted - ce->clock, cost.accesses);
    add_traffic(ce, ce->clock, cost.joining, as_accesses(prices, cost.joining));
    add_traffic(ce, granted - prices.transfer, cost.handing, as_accesses(prices, cost.handing));
    ce_spin_until(ce, granted);
    return cost.delay;
}

Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold) {
    Sim *sim = ce->sim;
    const Hardware *hardware = &sim->hardware;
    LockPrices prices = prices_of(sim);
    sim->locks.passes++;
    if (prices.atomic + prices.own + hold == 0 || !ce->engine->counts_cycles) {
        return 0;
    }
    const LockModel *model = lock_models[hardware->lock_algorithm];
    Contention found = {.wait = cycles_max(lock->free_at - ce->clock, 0), .hold = hold};
    Cycles delay = 0;
    if (found.wait > 0) {
        found.waiters = count_waiters(sim, lock, found.wait);
        delay = spin(ce, model, prices, found);
    }
    if (has_private_caches(hardware) && (lock->last_pass == 0 || lock->last_ce == ce->id)) {
        /* No other CE has had the lock since this one, so its line is still in the cache. */
        prices.atomic = hardware->memory_test_and_set;
        prices.transfer = prices.own;
    }
    const Cycles memory = model->take_and_release(hardware, prices, found.wait > 0);
    ce_charge(ce, ACTIVITY_MEMORY, memory);
    ce_charge(ce, ACTIVITY_OVERHEAD, hold);
    lock->free_at = ce->clock;
    lock->last_pass = (uint32_t)cycles_min(cycles_max(delay + memory + hold, 1), UINT32_MAX);
    lock->waiters = (uint16_t)found.waiters;
    lock->last_ce = (uint16_t)ce->id;
    sim->locks.wait_cycles += found.wait + delay;
    return found.wait + delay;
}
