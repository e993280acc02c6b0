/* The chooser is offered every CE that is active or has a time to wake. */
#include "sim/engine/chosen_turns.h"

#include "sim/engine/handoff.h"
#include "sim/engine/stop.h"

void sim_set_turn_chooser(Sim *sim, TurnChooser chooser) {
    sim->chooser = chooser;
}

void wait_until_chosen(Ce *ce, bool able) {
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
    sim->latest_time = cycles_max(sim->latest_time, ce->clock);
    const uint32_t next = sim->chooser.choose(sim->chooser.self, ce, &candidates);
    if (next != ce->id) {
        handoff(sim, ce->id, next);
    }
    CeState *state = ce_state(ce);
    if (state->mode == CE_ACTIVE) {
        ce_charge(ce, ACTIVITY_SPIN, sim->latest_time - ce->clock);
    } else {
        state->ready_at = cycles_max(state->ready_at, sim->latest_time);
    }
    state->last_ordered_at = sim->latest_time;
}
