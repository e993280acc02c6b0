/* Test-and-set with exponential backoff: after each failure a waiter pauses for twice as long. */
#include "sim/locks/algorithm.h"

typedef struct {
    Cycles failures;
    Cycles paused;  /* The sum of the pauses. */
    Cycles last_at; /* When the last try begins. */
} Tries;

/* Follows the tries of one CE until one of them comes after the release. However short the pauses
 * are, the word cannot serve the waiters faster than in turn. */
static Tries follow_tries(const Hardware *hardware, const Contention *found) {
    const Cycles atomic = found->crowd.atomic;
    const Cycles cap = hardware->lock_backoff_cap;
    Cycles pause = cycles_min(hardware->lock_backoff_base, cap);
    Tries tries = {0};
    while (tries.last_at < found->wait) {
        const Cycles period = cycles_max(atomic + pause, found->waiters * atomic);
        const Cycles count = pause < cap ? 1 : (found->wait - tries.last_at + period - 1) / period;
        tries.failures += count;
        tries.paused += count * pause;
        tries.last_at += count * period;
        pause = cycles_min(2 * pause, cap);
    }
    return tries;
}

static SpinCost spin(const Pass *pass, const Contention *found) {
    if (hold_goes_unseen(pass, found, pass->fetch.atomic)) {
        return unseen_spin(pass, pass->fetch.atomic);
    }
    const Tries tries = follow_tries(&pass->sim->hardware, found);
    const Cycles atomic = found->crowd.atomic;
    const Cycles pause = tries.paused / cycles_max(tries.failures, 1);
    const Cycles round = found->waiters * atomic;
    Cycles delay = 0;
    if (round >= pause + atomic) {
        /* The word is always busy, and the tries that do not fit into a pause are queued. */
        delay = test_and_set_hand_over(pass, found, round - pause);
    } else {
        /* The release may meet one try. The lock then stays free until any one waiter tries. */
        const Cycles under_way = atomic * round / (pause + atomic);
        const Cycles idle = (tries.last_at - found->wait) / found->waiters;
        delay = test_and_set_hand_over(pass, found, (atomic + under_way) / 2) + idle;
    }
    return (SpinCost){.delay = delay,
                      .busy = cycles_min(tries.failures * atomic, nonstop_busy(found, delay))};
}

const LockModel backoff_lock = {test_and_set_free, spin};
