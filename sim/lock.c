/* The timing of locks and flags. Exclusion itself comes from the ordered operation around them. */
#include "sim/state.h"

/* How many CEs are spinning, the newcomer among them, when the lock is `wait` cycles from free. */
static Cycles count_waiters(const Sim *sim, const SimLock *lock, Cycles wait) {
    const Cycles passes_ahead = (wait + lock->last_pass - 1) / lock->last_pass;
    const Cycles at_most = cycles_min((Cycles)lock->waiters + 1, (Cycles)sim->ce_count - 1);
    return cycles_min(passes_ahead, at_most);
}

/* How much later than its release the lock reaches the next CE. */
static Cycles handover_delay(const Machine *machine, Cycles waiters) {
    switch (machine->lock_algorithm) {
    case LOCK_TAS:
        /* The releasing store queues behind one failing test-and-set of each spinner. */
        return waiters * machine->memory_test_and_set;
    }
    return 0;
}

Cycles ce_pass_lock(Ce *ce, SimLock *lock, Cycles hold) {
    Sim *sim = ce->sim;
    const Cycles accesses = sim->machine.memory_test_and_set + sim->machine.memory_latency;
    sim->lock_passes++;
    if (ce->native || accesses + hold == 0) {
        return 0;
    }
    const Cycles wait = cycles_max(lock->free_at - ce->clock, 0);
    const Cycles waiters = wait > 0 ? count_waiters(sim, lock, wait) : 0;
    const Cycles delay = handover_delay(&sim->machine, waiters);
    ce_charge(ce, ACTIVITY_SPIN, wait + delay);
    ce_charge(ce, ACTIVITY_MEMORY, accesses);
    ce_charge(ce, ACTIVITY_OVERHEAD, hold);
    lock->free_at = ce->clock;
    lock->last_pass = (uint32_t)cycles_min(delay + accesses + hold, UINT32_MAX);
    lock->waiters = (uint32_t)waiters;
    sim->lock_wait_cycles += wait + delay;
    return wait + delay;
}

static void occupy_flag(Ce *ce, SimFlag *flag, Cycles price) {
    if (ce->native || price == 0) {
        return;
    }
    ce_charge(ce, ACTIVITY_SPIN, cycles_max(flag->busy_until - ce->clock, 0));
    ce_charge(ce, ACTIVITY_MEMORY, price);
    flag->busy_until = ce->clock;
}

bool ce_test_and_set(Ce *ce, SimFlag *flag) {
    occupy_flag(ce, flag, ce->sim->machine.memory_test_and_set);
    const bool was_set = flag->set;
    flag->set = true;
    return was_set;
}

void ce_clear_flag(Ce *ce, SimFlag *flag) {
    occupy_flag(ce, flag, ce->sim->machine.memory_latency);
    flag->set = false;
}
