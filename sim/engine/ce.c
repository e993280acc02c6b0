/* Sends each operation of a CE to simulated turn-taking or to the native engine. */
#include "sim/ce.h"

#include "sim/engine/native.h"
#include "sim/engine/stop.h"
#include "sim/engine/turns.h"

Cycles ce_now(const Ce *ce) {
    return ce->native ? native_now(ce->sim) : ce->clock;
}

void ce_begin_activity(Ce *ce, Activity activity) {
    if (ce->native) {
        native_begin_activity(ce, activity);
    }
}

Cycles ce_settled_time(const Ce *ce) {
    const Sim *sim = ce->sim;
    return cycles_min(cycles_min(ce_now(ce), ready_first(&sim->ready).time), sim->limit);
}

Cycles ce_allowance(const Ce *ce, bool solo) {
    return ce->native ? NATIVE_ALLOWANCE : turns_allowance(ce, solo);
}

void ce_yield(Ce *ce) {
    if (ce->native) {
        return; /* The supervisor watches the limit. */
    }
    if (ce->ordered_depth == 0) {
        turns_wait(ce);
    } else if (ce->clock > ce->sim->limit) {
        stop_at_cycle_limit(ce->sim);
    }
}

void ce_begin(Ce *ce) {
    if (ce->ordered_depth++ > 0) {
        return;
    }
    if (ce->native) {
        pthread_mutex_lock(&ce->sim->native_mutex);
    } else {
        turns_begin(ce);
    }
}

void ce_end(Ce *ce) {
    if (--ce->ordered_depth == 0 && ce->native) {
        pthread_mutex_unlock(&ce->sim->native_mutex);
    }
}

void ce_park(Ce *ce, Activity activity, Cycles until) {
    if (ce->native) {
        native_park(ce, activity, until);
    } else {
        turns_park(ce, activity, until);
    }
}

static void rouse(const Ce *ce, CeState *target) {
    if (ce->native) {
        native_wake(target);
    } else {
        turns_wake(ce, target);
    }
}

void ce_wake(Ce *ce, Ce *target) {
    if (ce_state(target)->mode == CE_PARKED) {
        rouse(ce, ce_state(target));
    }
}

void ce_interrupt(Ce *ce, Ce *target) {
    atomic_store(&target->interrupted, true);
    if (ce_state(target)->mode != CE_ACTIVE) {
        rouse(ce, ce_state(target));
    }
}

Cycles ce_compute(Ce *ce, Cycles cycles) {
    if (cycles <= 0 || atomic_load(&ce->interrupted)) {
        return 0;
    }
    return ce->native ? native_compute(ce, cycles) : turns_compute(ce, cycles);
}

void ce_call_host(Ce *ce, HostLane lane, void (*function)(void *), void *argument) {
    lane_call(&ce->sim->lanes[lane], function, argument);
}

void ce_stop(Ce *ce, const Problem *problem) {
    ce_begin(ce);
    sim_stop(ce->sim, ce_now(ce), problem);
}

bool ce_is_ahead(const Ce *ce) {
    const Sim *sim = ce->sim;
    return !ce->native && ce->clock - sim->hardware.quantum > ready_first(&sim->ready).time;
}
