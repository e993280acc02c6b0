/* Test-and-test-and-set: a waiter reads the word until it is clear, and only then tries to set it.
 */
#include "sim/locks/algorithm.h"

/* At a release every waiter reads the word again. The winner's test-and-set comes after half of
 * the others' reads; those saw the lock free, and their test-and-sets fail during the hold. */
static SpinCost spin(const Hardware *hardware, LockPrices prices, Contention found) {
    const Cycles others = found.waiters - 1;
    const Cycles burst = others * prices.atomic / 2;
    const Cycles delay = others * prices.transfer / 2 + cycles_max(burst - found.hold, 0);
    if (!has_private_caches(hardware)) {
        /* The reads never stop, so the releasing store queues behind them too. */
        const Cycles longer = delay + found.waiters * prices.transfer;
        return (SpinCost){.delay = longer, .accesses = nonstop_accesses(prices, found, longer)};
    }
    /* Each hand-over that it sees invalidates its copy twice. */
    return (SpinCost){.delay = delay, .accesses = 2 * found.waiters + as_accesses(prices, burst)};
}

static Cycles take_and_release(const Hardware *hardware, LockPrices prices, bool waited) {
    return prices.transfer + tas_take_and_release(hardware, prices, waited);
}

const LockModel ttas_lock = {spin, take_and_release};
