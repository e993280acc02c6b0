/* A lock that is passed in every step of a program. Timing each pass as an ordered operation would
 * be far too slow, so the lock is a server of queueing theory: waiters get it in order, and do not
 * slow its holder. */
#include "sim/engine/state.h"
#include "sim/memory/steady_load.h"

struct BusyLock {
    SteadyLoad load;
    double unpaid_wait; /* A fraction of a cycle, which the next CE to wait pays. */
};

size_t busy_lock_bytes(void) {
    return sizeof(BusyLock);
}

Cycles ce_use_busy_lock(Ce *ce, BusyLock *lock, Cycles from, double held) {
    if (ce->clock_stopped) {
        return 0;
    }
    const Arrival arrival = steady_arrival(ce, ce->sim->step_window_shift, from);
    const double wait = held * steady_queue_length(&lock->load, ce, &arrival);
    lock->unpaid_wait += wait;
    const Cycles spun = (Cycles)lock->unpaid_wait;
    lock->unpaid_wait -= (double)spun;
    ce_charge(ce, ACTIVITY_SPIN, spun);
    ce->sim->locks.wait_cycles += spun;
    steady_add_load(&lock->load, ce, &arrival, held + wait);
    return spun;
}
