/* With private caches, a CE keeps a line until another's request for it has been served. A holder
 * that is quick enough therefore releases in its own cache, and no waiter's try ever fails. */
#include "sim/locks/algorithm.h"

FreeCost test_and_set_free(const Pass *pass) {
    return (FreeCost){.take = pass->fetch.atomic, .release = pass->kept.store};
}

bool hold_goes_unseen(const Pass *pass, const Contention *found, Cycles first_access) {
    if (!has_private_caches(&pass->sim->hardware)) {
        return false;
    }
    if (found->waiters == 1 && found->wait <= first_access) {
        return true;
    }
    /* A CE that comes back while it still has the line takes the lock again, and may then lose the
     * line in the middle of its second hold. */
    const Cycles time_left = first_access - pass->hold - pass->kept.store;
    const bool caught_out =
        found->absence < time_left && found->absence + pass->kept.atomic + pass->hold >= time_left;
    return time_left >= 0 && !caught_out;
}

/* Fetching the line overlaps with the hold before. */
SpinCost unseen_spin(const Pass *pass, Cycles take) {
    return (SpinCost){.delay = cycles_max(take - pass->hold - pass->kept.store, 0),
                      .handing = take};
}

Cycles test_and_set_hand_over(const Pass *pass, const Contention *found, Cycles tries_ahead) {
    const Cycles queueing = cycles_max(tries_ahead - found->crowd.atomic / 2, 0);
    return queueing + cycles_max(found->crowd.store - pass->kept.store, 0) + pass->fetch.atomic;
}
