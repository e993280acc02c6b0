/* Requests for one line are served one at a time. On a machine without caches, so are all requests
 * to one node's memory. The queue is not stored: it is the CEs that ask for the same thing. They
 * come to it in order of time, because each does so inside an ordered operation. */
#include "sim/memory/line_queue.h"

#include "support/word_map.h"

bool line_queue_is_usable(const Ce *ce) {
    return ce->ordered_depth == 1 && ce->sim->chooser.choose == NULL;
}

static bool is_taken(const Sim *sim, uint64_t key) {
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        const LineRequest *request = &sim->ces[id].request;
        if (request->stage == REQUEST_SERVED && request->key == key) {
            return true;
        }
    }
    return false;
}

Cycles line_queue_enter(Ce *ce, uint64_t key, Activity activity) {
    Sim *sim = ce->sim;
    LineRequest *request = &ce_state(ce)->request;
    const Cycles arrived_at = ce->clock;
    *request = (LineRequest){.stage = is_taken(sim, key) ? REQUEST_QUEUED : REQUEST_SERVED,
                             .key = key,
                             .ticket = sim->line_requests++};
    ce_state(ce)->spin.disturbed = true;
    /* An interrupt wakes the CE too, but cannot recall its request. */
    while (request->stage == REQUEST_QUEUED) {
        ce_park(ce, activity, CYCLES_NEVER);
    }
    return ce->clock - arrived_at;
}

void line_queue_serve(Ce *ce, Cycles cycles) {
    const Cycles until = ce->clock + cycles;
    do {
        ce_park(ce, ACTIVITY_MEMORY, until);
    } while (ce->clock < until);
}

/* The waiter with the lowest rank goes next. A random rank is drawn anew each time. */
static uint64_t rank_of(const Ce *leaving, const LineRequest *request) {
    const Sim *sim = leaving->sim;
    if (sim->hardware.arbitration == ARBITRATION_FIFO) {
        return request->ticket;
    }
    return hash_combine(hash_combine(sim->seed, (uint64_t)leaving->clock), request->ticket);
}

void line_queue_leave(Ce *ce) {
    Sim *sim = ce->sim;
    LineRequest *own = &ce_state(ce)->request;
    own->stage = REQUEST_NONE;
    CeState *next = NULL;
    uint64_t lowest = 0;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        const LineRequest *request = &sim->ces[id].request;
        if (request->stage != REQUEST_QUEUED || request->key != own->key) {
            continue;
        }
        const uint64_t rank = rank_of(ce, request);
        if (next == NULL || rank < lowest) {
            next = &sim->ces[id];
            lowest = rank;
        }
    }
    if (next != NULL) {
        next->request.stage = REQUEST_SERVED;
        ce_wake(ce, &next->ce);
    }
}
