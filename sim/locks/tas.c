/* Test-and-set: every waiter repeats the atomic operation until it succeeds. */
#include "sim/locks/algorithm.h"

/* The releasing store queues behind one failing test-and-set of each spinner. */
static SpinCost spin(const Hardware *hardware, LockPrices prices, Contention found) {
    (void)hardware;
    const Cycles delay = found.waiters * prices.atomic;
    return (SpinCost){.delay = delay, .accesses = nonstop_accesses(prices, found, delay)};
}

Cycles tas_take_and_release(const Hardware *hardware, LockPrices prices, bool waited) {
    (void)hardware;
    (void)waited;
    return prices.atomic + prices.own;
}

const LockModel tas_lock = {spin, tas_take_and_release};
