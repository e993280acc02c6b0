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

enum {
    WHOLE_PASS = 128 /* The unit of SimLock.passes, which must hold MAX_CES passes. */
};

/* How many passes are left when the lock is `wait` cycles from free, in units of WHOLE_PASS. */
static Cycles passes_left(const Sim *sim, const SimLock *lock, Cycles wait) {
    const Cycles backlog = cycles_max(lock->backlog, 1);
    const Cycles left = lock->passes * cycles_min(wait, backlog) / backlog;
    return cycles_min(left, ((Cycles)sim->ce_count - 1) * WHOLE_PASS);
}

/* Under a protocol that prices by state, a line goes from cache to cache and leaves memory alone.
 */
static inline void add_traffic(Ce *ce, const Contention *found, Cycles from, Cycles length,
                               Cycles busy) {
    const Cycles each = cycles_max(found->crowd.load, 1);
    if (busy >= each && !prices_by_state(&ce->sim->hardware)) {
        memory_add_traffic(ce, from, from + length, (uint64_t)(busy / each));
    }
}

/* Loads memory as spinning at a taken lock does. Returns the time until the CE has the lock. */
static Cycles spin(Ce *ce, const LockModel *model, const Pass *pass, const Contention *found) {
    const SpinCost cost = model->spin(pass, found);
    const Cycles time = found->wait + cost.delay;
    add_traffic(ce, found, ce->clock, time, cost.busy);
    add_traffic(ce, found, ce->clock, cost.joining, cost.joining);
    add_traffic(ce, found, ce->clock + cycles_max(time - cost.handing, 0), cost.handing,
                cost.handing);
    return time;
}

Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold) {
    Sim *sim = ce->sim;
    ce->lock_passes++;
    if (!ce->engine->counts_cycles) {
        return 0;
    }
    const uint32_t last_ce = lock->backlog > 0 ? lock->last_ce : ce->id;
    const Pass pass = {.sim = sim,
                       .ce = ce->id,
                       .last_ce = last_ce,
                       .hold = hold,
                       .fetch = line_prices(sim, ce->id, last_ce, 0),
                       .kept = line_prices(sim, ce->id, ce->id, 0)};
    if (pass.kept.atomic + pass.kept.store + hold == 0) {
        return 0;
    }
    const LockModel *model = lock_models[sim->hardware.lock_algorithm];
    const FreeCost cost = model->free(&pass);
    CeState *state = ce_state(ce);
    const Cycles arrived_at = ce->clock;
    Cycles ahead = 0;
    Cycles spun = 0;
    if (lock->free_at > arrived_at) {
        const Cycles wait = lock->free_at - arrived_at;
        ahead = passes_left(sim, lock, wait);
        const Contention found = {
            .wait = wait,
            .waiters = cycles_max((ahead + WHOLE_PASS - 1) / WHOLE_PASS, 1),
            .absence =
                state->last_lock == lock ? arrived_at - state->last_lock_left_at : CYCLES_NEVER,
            .crowd = line_prices_mean(sim),
        };
        /* The last accesses before it has the lock count as memory, as they do at a free lock. */
        spun = cycles_max(spin(ce, model, &pass, &found) - cost.take, 0);
        ce_spin_until(ce, arrived_at + spun);
    }
    ce_charge(ce, ACTIVITY_MEMORY, cost.take + cost.release);
    ce_charge(ce, ACTIVITY_OVERHEAD, hold);
    *lock = (SimLock){
        .free_at = ce->clock,
        .backlog = (uint32_t)cycles_min(cycles_max(ce->clock - arrived_at, 1), UINT32_MAX),
        .passes = (uint16_t)(ahead + WHOLE_PASS),
        .last_ce = (uint16_t)ce->id,
    };
    state->last_lock = lock;
    state->last_lock_left_at = ce->clock;
    sim->locks.wait_cycles += spun;
    return spun;
}
