/* Test-and-set with exponential backoff: after each failure a waiter pauses for twice as long. */
#include "sim/locks/algorithm.h"

/* Follows the tries of one CE until one of them comes after the release. */
static SpinCost spin(const Hardware *hardware, LockPrices prices, Contention found) {
    const Cycles cap = hardware->lock_backoff_cap;
    Cycles pause = cycles_min(hardware->lock_backoff_base, cap);
    Cycles next_try = prices.atomic + pause;
    Cycles failures = 1;
    while (next_try < found.wait && pause < cap) {
        pause = cycles_min(2 * pause, cap);
        next_try += prices.atomic + pause;
        failures++;
    }
    const Cycles period = prices.atomic + pause;
    const Cycles at_cap = (cycles_max(found.wait - next_try, 0) + period - 1) / period;
    next_try += at_cap * period;
    failures += at_cap;

    /* The lock stays free until any one waiter tries. The releasing store queues only behind
     * the tries that are under way at that moment. */
    const Cycles idle = (next_try - found.wait) / found.waiters;
    const Cycles delay = idle + found.waiters * prices.atomic * prices.atomic / period;
    return (SpinCost){.delay = delay,
                      .accesses = cycles_min(as_accesses(prices, failures * prices.atomic),
                                             nonstop_accesses(prices, found, delay))};
}

const LockModel backoff_lock = {spin, tas_take_and_release};
