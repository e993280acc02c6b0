#include "sim/engine/turns.h"

#include <string.h>

#include "sim/engine/directed.h"
#include "sim/engine/handoff.h"
#include "sim/engine/stop.h"

enum {
    QUIET_LEADS = 8
};

void turns_start(Sim *sim) {
    sim->turn_holder = 0;
    for (uint32_t id = 1; id < sim->ce_count && !is_directed(sim); id++) {
        ready_add(&sim->ready, (Ready){0, id});
    }
}

/* Decides who acts next. Queues the caller, who is ready at `time`, unless it is
 * chosen or has no time. */
static uint32_t choose_next(const Ce *ce, Cycles time) {
    ReadyQueue *queue = &ce->sim->ready;
    const Ready caller = {time, ce->id};
    const Ready first = ready_first(queue);
    if (time == CYCLES_NEVER) {
        if (queue->count == 0) {
            stop_all_parked(ce->sim, ce->clock);
        }
        ready_remove_first(queue);
    } else if (ready_precedes(first, caller)) {
        ready_replace_first(queue, caller);
    } else {
        return ce->id;
    }
    return first.ce;
}

static void wait_until(Ce *ce, Cycles time) {
    if (is_directed(ce->sim)) {
        directed_wait(ce, time != CYCLES_NEVER);
        return;
    }
    const uint32_t next = choose_next(ce, time);
    if (next != ce->id) {
        handoff(ce->sim, ce->id, next);
    }
}

/* The CE is the earliest, so the run cannot end before what it has spent so far. */
static void take_turn(Ce *ce) {
    if (ce->clock > ce->sim->limit) {
        stop_at_cycle_limit(ce->sim);
    }
    memcpy(ce_state(ce)->certain, ce->spent, sizeof ce->spent);
}

void turns_wait(Ce *ce) {
    wait_until(ce, ce->clock);
    take_turn(ce);
}

void turns_begin(Ce *ce) {
    turns_wait(ce);
    ce_state(ce)->last_ordered_at = ce->clock;
}

Cycles turns_allowance(const Ce *ce, bool solo) {
    const Sim *sim = ce->sim;
    if (is_directed(sim)) {
        return directed_allowance(ce);
    }
    Cycles lead = sim->hardware.quantum;
    if (solo && lead > 0) {
        const Cycles alone = ce->clock - sim->ces[ce->id].last_ordered_at;
        lead = cycles_max(lead, alone * sim->hardware.solo_percent / 100);
    }
    const CeState *state = &sim->ces[ce->id];
    /* Memory can queue misses only so far ahead. A CE that has long had none is let go further. */
    if (lead > sim->longest_lead && ce->clock - state->last_miss_at < lead * QUIET_LEADS) {
        lead = sim->longest_lead;
    }
    lead = ce->clock < state->in_step_until ? 0 : lead;
    Cycles horizon = cycles_min(ready_first(&sim->ready).time, sim->limit) + lead;
    if (ce->ordered_depth > 0) {
        /* Yielding would not help. */
        horizon = cycles_max(horizon, ce->clock);
    }
    return cycles_min(horizon, sim->limit) - ce->clock;
}

static void sleep_until(Ce *ce, CeMode mode, Activity activity, Cycles until) {
    CeState *state = ce_state(ce);
    if (until != CYCLES_NEVER) {
        until = cycles_max(ce->clock, cycles_min(until, ce->sim->limit + 1));
    }
    state->ready_at = until;
    state->activity = activity;
    state->mode = mode;
    wait_until(ce, until);
    ce_charge(ce, activity, state->ready_at - ce->clock);
    state->mode = CE_ACTIVE;
    state->activity = ACTIVITY_IDLE;
    take_turn(ce);
}

void turns_park(Ce *ce, Activity activity, Cycles until) {
    sleep_until(ce, CE_PARKED, activity, until);
    ce_state(ce)->last_ordered_at = ce->clock;
}

Cycles turns_compute(Ce *ce, Cycles cycles) {
    const Cycles start = ce->clock;
    if (is_directed(ce->sim) || cycles <= turns_allowance(ce, false)) {
        ce_charge(ce, ACTIVITY_WORK, cycles_min(cycles, CYCLES_CEILING + 1));
    } else {
        sleep_until(ce, CE_COMPUTING, ACTIVITY_WORK,
                    start + cycles_min(cycles, CYCLES_CEILING + 1));
    }
    return ce->clock - start;
}

void turns_wake(const Ce *ce, CeState *target) {
    const Ready entry = {cycles_max(ce->clock, target->ce.clock), target->ce.id};
    if (entry.time >= target->ready_at) {
        return;
    }
    if (is_directed(ce->sim)) {
        target->ready_at = entry.time;
        return;
    }
    if (target->ready_at == CYCLES_NEVER) {
        ready_add(&ce->sim->ready, entry);
    } else {
        ready_advance(&ce->sim->ready, entry);
    }
    target->ready_at = entry.time;
}

Cycles turns_time_reached(const Sim *sim) {
    Cycles earliest = CYCLES_NEVER;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        const CeState *state = &sim->ces[id];
        const Cycles next_act = state->mode == CE_ACTIVE ? state->ce.clock : state->ready_at;
        earliest = cycles_min(earliest, next_act);
    }
    return earliest != CYCLES_NEVER ? earliest : sim->ces[sim->turn_holder].ce.clock;
}
