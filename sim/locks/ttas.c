/* Test-and-test-and-set: a waiter reads the word until it is clear, and only then tries to set it.
 * After a release the waiters read it. Those that find it clear all try, and all but one fail. */
#include <math.h>

#include "sim/config/topology.h"
#include "sim/locks/algorithm.h"

static FreeCost free_pass(const Pass *pass) {
    return (FreeCost){.take = pass->fetch.load + pass->fetch.upgrade, .release = pass->kept.store};
}

/* The time for `count` waiters to read the word after a write. An inclusive L3 serves all readers
 * of its node but the first. */
static Cycles reads(const Pass *pass, const Contention *found, Cycles count) {
    const Hardware *hardware = &pass->sim->hardware;
    Cycles far = count;
    if (hardware->l3_bytes > 0 && hardware->l3_inclusive) {
        const Cycles nodes = node_count(hardware);
        far = cycles_max(count * nodes / (count + nodes - 1), 1);
    }
    return found->crowd.load + (far - 1) * found->crowd.reload +
           (count - far) * hardware->l3_cycles;
}

/* Reads cost the others nothing, so every waiter tries at once. */
static Cycles hand_over_in_one_copy(const Pass *pass, const Contention *found) {
    const Cycles failures = (found->waiters - 1) * found->crowd.atomic;
    return cycles_max(failures - pass->hold, 0) + pass->fetch.load + pass->fetch.atomic;
}

/* Every read comes before the first try, so every waiter tries. The release queues behind the
 * failures, and behind the reads of those that have failed during the hold. */
static Cycles hand_over_in_order(const Pass *pass, const Contention *found) {
    const LinePrices *crowd = &found->crowd;
    const Cycles losers = found->waiters - 1;
    const Cycles failed = cycles_min(pass->hold / cycles_max(crowd->atomic, 1), losers);
    const Cycles failures_left = losers * crowd->atomic - pass->hold;
    const Cycles queueing = has_private_caches(&pass->sim->hardware)
                                ? cycles_max(failures_left + failed * crowd->reload, 0)
                                : cycles_max(failures_left, 0) + failed * crowd->reload;
    return queueing + reads(pass, found, found->waiters) + pass->fetch.upgrade;
}

/* The first try is served when a waiter is drawn for the second time, which as in the birthday
 * problem takes about sqrt(pi * waiters / 2) reads. Each failure makes those who have read do so
 * again, and the release is drawn after half of what is queued. */
static Cycles hand_over_at_random(const Pass *pass, const Contention *found) {
    const Cycles tries = llround(sqrt(M_PI / 2 * (double)found->waiters) - 1.0 / 3);
    const Cycles before_winner = reads(pass, found, tries);
    const Cycles queued =
        (found->waiters - 1) * before_winner / tries + (tries - 1) * found->crowd.upgrade;
    const Cycles queueing = cycles_min(queued / 2, cycles_max(2 * queued - pass->hold, 0));
    return queueing + before_winner + pass->fetch.upgrade;
}

static SpinCost spin(const Pass *pass, const Contention *found) {
    const Hardware *hardware = &pass->sim->hardware;
    if (hold_goes_unseen(pass, found, pass->fetch.load)) {
        /* Served in order, the waiters read one after another, and so find the line unchanged. */
        const bool in_a_row = hardware->arbitration == ARBITRATION_FIFO && found->waiters > 2;
        return unseen_spin(pass, (in_a_row ? pass->fetch.reload : pass->fetch.load) +
                                     pass->fetch.upgrade);
    }
    const bool cached = has_private_caches(hardware);
    Cycles delay = cycles_max(found->crowd.store - pass->kept.store, 0);
    if (!cached && hardware->memory_model != MEMORY_NUMA) {
        delay += hand_over_in_one_copy(pass, found);
    } else if (hardware->arbitration == ARBITRATION_FIFO) {
        delay += hand_over_in_order(pass, found);
    } else {
        delay += hand_over_at_random(pass, found);
    }
    /* With a cache, it misses twice at each hand-over that it sees. Without, it never stops. */
    const Cycles misses = found->waiters * (found->crowd.load + found->crowd.atomic);
    const Cycles nonstop = nonstop_busy(found, delay);
    return (SpinCost){.delay = delay, .busy = cached ? cycles_min(misses, nonstop) : nonstop};
}

const LockModel ttas_lock = {free_pass, spin};
