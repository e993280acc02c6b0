/* A queue lock, after Mellor-Crummey and Scott (MCS): each waiter spins on a word of its own. */
#include "sim/locks/algorithm.h"

/* The CE links itself into the queue while it waits. The holder then hands the lock over by
 * writing to the word on which this CE spins. */
static SpinCost spin(const Hardware *hardware, LockPrices prices, Contention found) {
    const Cycles joining = prices.own + prices.atomic + prices.transfer;
    return (SpinCost){
        .delay = cycles_max(joining - found.wait, 0) + prices.transfer,
        /* Without a cache of its own, it has to read that word again and again. */
        .accesses = has_private_caches(hardware) ? 0 : as_accesses(prices, found.wait),
        .joining = joining,
        .handing = 2 * prices.transfer,
    };
}

static Cycles take_and_release(const Hardware *hardware, LockPrices prices, bool waited) {
    if (waited) {
        /* It reads the word that the last holder wrote, and later writes that of the next. */
        return prices.transfer + prices.own;
    }
    /* With no CE behind it, the holder needs a compare-and-swap to empty the queue. */
    return prices.own + prices.atomic + hardware->memory_test_and_set;
}

const LockModel queue_lock = {spin, take_and_release};
