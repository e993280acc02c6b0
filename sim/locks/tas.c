/* Test-and-set: every waiter repeats the atomic operation until it succeeds. */
#include "sim/locks/algorithm.h"

/* The releasing store queues behind one failing test-and-set of each spinner, except one that has
 * the line in its cache. */
static SpinCost spin(const Pass *pass, const Contention *found) {
    if (hold_goes_unseen(pass, found, pass->fetch.atomic)) {
        return unseen_spin(pass, pass->fetch.atomic);
    }
    const Cycles queued = found->waiters - (has_private_caches(&pass->sim->hardware) ? 1 : 0);
    const Cycles delay = test_and_set_hand_over(pass, found, queued * found->crowd.atomic);
    return (SpinCost){.delay = delay, .busy = nonstop_busy(found, delay)};
}

const LockModel tas_lock = {test_and_set_free, spin};
