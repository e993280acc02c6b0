/* A queue lock, after Mellor-Crummey and Scott (MCS): each waiter spins on a word of its own. */
#include "sim/locks/algorithm.h"

/* The CE clears its word and swaps itself into the queue's tail. With no CE behind it, it reads its
 * word and empties the queue with a compare-and-swap. */
static FreeCost free_pass(const Pass *pass) {
    const Cycles own = memory_reference_cycles(&pass->sim->hardware);
    return (FreeCost){.take = own + pass->fetch.atomic, .release = own + pass->kept.atomic};
}

/* The CE links itself to the word of the one before, while it waits. That one reads the link, looks
 * up this CE's word and changes it, instead of its compare-and-swap. This CE then reads the change.
 */
static SpinCost spin(const Pass *pass, const Contention *found) {
    const Sim *sim = pass->sim;
    if (found->waiters == 1 && found->wait <= free_pass(pass).take) {
        /* The queue is empty again by the time that the swap takes effect. */
        return (SpinCost){.delay = has_private_caches(&sim->hardware) ? 0 : pass->fetch.atomic};
    }
    const LinePrices own = line_prices(sim, pass->ce, pass->ce, pass->ce);
    const LinePrices theirs = line_prices(sim, pass->ce, pass->last_ce, pass->last_ce);
    const Cycles link_read = line_prices(sim, pass->last_ce, pass->ce, pass->last_ce).load;
    const Cycles change = line_prices(sim, pass->last_ce, pass->ce, pass->ce).upgrade;
    const Cycles change_read = line_prices(sim, pass->ce, pass->last_ce, pass->ce).load;

    const Cycles joining = free_pass(pass).take + own.atomic + theirs.atomic;
    const Cycles released = found->wait - pass->kept.atomic;
    const Cycles late = cycles_max(joining + link_read - released, 0);
    const Cycles handing = 2 * pass->kept.load + change + change_read;
    return (SpinCost){
        .delay = cycles_max(late + handing - pass->kept.atomic, 0),
        /* Without a cache of its own, it has to read its word again and again. */
        .busy = has_private_caches(&sim->hardware) ? 0 : found->wait,
        .joining = joining,
        .handing = handing,
    };
}

const LockModel queue_lock = {free_pass, spin};
