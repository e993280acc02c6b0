/* Spin loops: recognising them, accounting for them, and sleeping through them.
 *
 * A loop that rereads a cached line does the same in every lap, until another CE takes the line.
 * Executing it would cost the host a hand-off for each lap. Instead the CE leaves the queue for the
 * turn, and whoever disturbs it puts it back at the lap that would first have seen the change:
 *
 *     spinner   |lap|lap|. . . asleep . . . . .|lap: misses, and sees the new value
 *     writer    ============================W==>
 */
#include "sim/engine/spinning.h"

#include <sched.h>
#include <string.h>

#include "sim/engine/engine.h"

enum {
    /* A longer lap may be useful work that looks at a flag now and then. */
    MAX_STEPS_IN_RETRY = 32,
    /* Ctrl-C in the REPL wakes no CE, so there a sleeping CE must wake by itself to check. */
    LAPS_BETWEEN_BREAKS = 100000,
};

static Accounts accounts_since(const Ce *ce, const Accounts *earlier) {
    Accounts since = {.clock = ce->clock - earlier->clock,
                      .near_accesses = ce->near_accesses - earlier->near_accesses,
                      .reference_cycles = ce->reference_cycles - earlier->reference_cycles};
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        since.spent[activity] = ce->spent[activity] - earlier->spent[activity];
    }
    return since;
}

/* Makes the lap that has just ended count as spinning. Returns the cycles that were moved. */
static Cycles recount_as_spin(Ce *ce, Accounts *lap) {
    const Cycles moved = lap->clock - lap->spent[ACTIVITY_SPIN];
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        ce->spent[activity] -= lap->spent[activity];
        lap->spent[activity] = 0;
    }
    lap->spent[ACTIVITY_SPIN] = lap->clock;
    ce->spent[ACTIVITY_SPIN] += lap->clock;
    memcpy(ce_state(ce)->confirmed, ce->spent, sizeof ce->spent);
    return moved;
}

static void end_lap(Ce *ce, Spin *spin) {
    Sim *sim = ce->sim;
    spin->lap = accounts_since(ce, &spin->began);
    /* A pause after a failed read-modify-write is a backoff, however long. */
    const Cycles work = spin->lap.spent[ACTIVITY_WORK] - (spin->updated ? spin->paused : 0);
    const bool tight = work <= MAX_STEPS_IN_RETRY * sim->step_cycles;
    spin->lap_wait = tight ? recount_as_spin(ce, &spin->lap) : spin->failure_cycles;
    sim->locks.flag_wait_cycles += spin->lap_wait;
}

uint64_t atomic_begin(Ce *ce, uint64_t address, uintptr_t site) {
    const Sim *sim = ce->sim;
    Spin *spin = &ce_state(ce)->spin;
    /* A lap may have no ordered operation other than this one. */
    const bool retry = spin->in_vain && spin->address == address && spin->site == site &&
                       ce->writes == spin->writes && ce->ordered_count - spin->ordered_count <= 1 &&
                       ce->ordered_depth <= 1;
    spin->address = address;
    spin->site = site;
    spin->in_vain = false;
    if (!ce_counts_cycles(ce)) {
        if (retry) {
            sched_yield(); /* The CE that it waits for may need this host core. */
        }
        return 0;
    }
    if (retry) {
        end_lap(ce, spin);
    }
    const bool disturbed = spin->disturbed || spin->wake_epoch != sim->wake_epoch;
    spin->retries = !retry ? 0 : disturbed ? 1 : spin->retries + 1;
    spin->disturbed = false;
    spin->paused = 0;
    spin->wake_epoch = sim->wake_epoch;
    spin->began = ce_accounts(ce);
    return spin->retries;
}

void atomic_end(Ce *ce, Access access, bool changed) {
    Sim *sim = ce->sim;
    Spin *spin = &ce_state(ce)->spin;
    spin->in_vain = !changed && access != ACCESS_WRITE;
    spin->updated = access == ACCESS_UPDATE;
    spin->writes = ce->writes;
    spin->ordered_count = ce->ordered_count;
    spin->failure_cycles = access == ACCESS_UPDATE
                               ? ce->spent[ACTIVITY_MEMORY] - spin->began.spent[ACTIVITY_MEMORY]
                               : 0;
    if (changed && ce_counts_cycles(ce) && !has_private_caches(&sim->hardware)) {
        for (uint32_t id = 0; id < sim->ce_count; id++) {
            if (sim->ces[id].spin.address == spin->address) {
                disturb(ce, &sim->ces[id]);
            }
        }
    }
}

static void charge_laps(Ce *ce, const Spin *spin, Cycles laps) {
    for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
        ce_charge(ce, (Activity)activity, laps * spin->lap.spent[activity]);
    }
    ce->near_accesses += (uint64_t)laps * spin->lap.near_accesses;
    ce->reference_cycles += laps * spin->lap.reference_cycles;
    ce->sim->locks.flag_wait_cycles += laps * spin->lap_wait;
}

/* The start of the last lap that begins before `until`, a limit on cycles, or the next break. */
static Cycles last_lap_at(const Ce *ce, Cycles lap, Cycles until) {
    const Sim *sim = ce->sim;
    if (sim->limit < CYCLES_CEILING) {
        until = cycles_min(until, sim->limit);
    }
    if (until == CYCLES_NEVER && !sim->takes_breaks) {
        return CYCLES_NEVER;
    }
    const Cycles laps = (cycles_min(until, sim->limit) - 1 - ce->clock) / lap;
    return ce->clock + lap * (sim->takes_breaks ? cycles_min(laps, LAPS_BETWEEN_BREAKS) : laps);
}

bool atomic_sleep(Ce *ce, Cycles until) {
    Sim *sim = ce->sim;
    Spin *spin = &ce_state(ce)->spin;
    const Cycles lap = spin->lap.clock;
    /* References to a shared cache delay other CEs, so they have to be made. */
    if (!sim->hardware.elide_spinning || ce->shares_banks || lap == 0 ||
        sim->chooser.choose != NULL || atomic_load(&ce->interrupted)) {
        return true;
    }
    const Cycles wake_at = last_lap_at(ce, lap, until);
    if (wake_at <= ce->clock) {
        return true;
    }
    sim->sleepers++;
    const Cycles woken_at = wait_spinning(ce, wake_at);
    sim->sleepers--;
    charge_laps(ce, spin, (woken_at - ce->clock) / lap);
    confirm_charges(ce);
    ce_state(ce)->last_ordered_at = ce->clock;
    spin->retries = 0;
    spin->began = ce_accounts(ce);
    return !spin->stuck;
}

Cycles next_lap_at(const Ce *ce, const CeState *target) {
    const Cycles lap = target->spin.lap.clock;
    /* Of two operations at the same time, that of the lower CE comes first. */
    const Cycles earliest = ce->clock + (target->ce.id < ce->id ? 1 : 0);
    const Cycles asleep = cycles_max(earliest - target->ce.clock, 0);
    return target->ce.clock + (asleep + lap - 1) / lap * lap;
}

void disturb(const Ce *ce, CeState *target) {
    target->spin.disturbed = true;
    if (target->mode == CE_SPINNING) {
        ce->engine->wake(ce, target);
    }
}

void atomic_stay_awake(Ce *ce) {
    ce_state(ce)->spin.disturbed = true;
}

void atomic_wake_all(Ce *ce) {
    Sim *sim = ce->sim;
    if (!ce_counts_cycles(ce)) {
        return;
    }
    sim->wake_epoch++;
    for (uint32_t id = 0; sim->sleepers > 0 && id < sim->ce_count; id++) {
        disturb(ce, &sim->ces[id]);
    }
}

void wake_stuck_spinner(const Ce *ce) {
    for (uint32_t id = 0; id < ce->sim->ce_count; id++) {
        CeState *state = &ce->sim->ces[id];
        if (state->mode == CE_SPINNING) {
            state->spin.stuck = true;
            disturb(ce, state);
            return;
        }
    }
}
