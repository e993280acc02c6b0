#include "sim/engine/directed.h"

#include "sim/engine/handoff.h"
#include "sim/engine/stop.h"

void sim_direct(Sim *sim, Director director) {
    sim->director = director;
}

void directed_wait(Ce *ce, bool able) {
    Sim *sim = ce->sim;
    CeSet candidates = {0};
    bool any = false;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        const CeState *other = &sim->ces[id];
        if (id == ce->id ? able : other->mode == CE_ACTIVE || other->ready_at != CYCLES_NEVER) {
            ce_set_add(&candidates, id);
            any = true;
        }
    }
    if (!any) {
        stop_all_parked(sim, ce->clock);
    }
    sim->directed_time = cycles_max(sim->directed_time, ce->clock);
    const uint32_t next = sim->director.choose(sim->director.self, ce, &candidates);
    if (next != ce->id) {
        handoff(sim, ce->id, next);
    }
    CeState *state = ce_state(ce);
    if (state->mode == CE_ACTIVE) {
        ce_charge(ce, ACTIVITY_SPIN, sim->directed_time - ce->clock);
    } else {
        state->ready_at = cycles_max(state->ready_at, sim->directed_time);
    }
    state->last_ordered_at = sim->directed_time;
}

Cycles directed_allowance(const Ce *ce) {
    const Sim *sim = ce->sim;
    Cycles horizon = sim->ces[ce->id].last_ordered_at + sim->director.longest_turn;
    if (ce->ordered_depth > 0) {
        horizon = cycles_max(horizon, ce->clock);
    }
    return cycles_min(horizon, sim->limit) - ce->clock;
}
