/* Simulated time: which CE acts next, and for how long.
 *
 * Turn passing. One CE has the turn and executes. The others wait in a queue ordered by (time, CE
 * number), or are parked outside it until woken. Before an ordered operation, the CE compares its
 * clock with the head of the queue. If the head is earlier, the CE takes its place and hands it the
 * turn. So ordered operations happen in the order of simulated time, whatever the host does.
 *
 * Run-ahead. A hand-off costs the host as much as a thousand VM instructions, so CEs do not move in
 * lock-step. Between ordered operations, a CE may get ahead of the earliest other CE by a "lead",
 * usually the quantum. Within its lead it may see an interrupt or a racy write too late. That is
 * the model's error, and a quantum of 0 removes it.
 *
 *     CE 0  ======================|          has the turn, and must yield at the bar
 *     CE 1  ===========>          :          the earliest that is waiting
 *     CE 2  ===============>      :
 *                      |<- lead ->|
 */
#include <string.h>

#include "sim/engine/chosen_turns.h"
#include "sim/engine/engine.h"
#include "sim/engine/handoff.h"
#include "sim/engine/spinning.h"
#include "sim/engine/stop.h"

/* A CE that has had no cache miss for this many leads is not expected to have one in the next. */
enum {
    QUIET_LEADS = 8
};

/* CE 0 has the turn, and the others wait for theirs at time 0. */
static void start(Sim *sim) {
    sim->turn_holder = 0;
    for (uint32_t id = 1; id < sim->ce_count && !has_chooser(sim); id++) {
        turn_queue_add(&sim->waiting, (TurnRequest){0, id});
    }
}

/* It does not use the queue, which a killed CE may have left half changed. */
static Cycles time_reached(const Sim *sim) {
    Cycles earliest = CYCLES_NEVER;
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        const CeState *state = &sim->ces[id];
        const Cycles next_act = state->mode == CE_ACTIVE ? state->ce.clock : state->ready_at;
        earliest = cycles_min(earliest, next_act);
    }
    return earliest != CYCLES_NEVER ? earliest : sim->ces[sim->turn_holder].ce.clock;
}

static const Cycles *spent(const CeState *state) {
    return state->ce.spent;
}

static Cycles now(const Ce *ce) {
    return ce->clock_stopped ? ce->when_stopped.clock : ce->clock;
}

static Cycles useful_cycles(const Ce *ce, Cycles time) {
    (void)time;
    const Cycles *cycles = ce->clock_stopped ? ce->when_stopped.spent : ce->spent;
    return cycles[ACTIVITY_WORK] + cycles[ACTIVITY_MEMORY];
}

/* Each charge names its own activity, so there is nothing to do. */
static void begin_activity(Ce *ce, Activity activity) {
    (void)ce;
    (void)activity;
}

/* Returns the CE that acts next. The caller can go on at `time`, and joins the queue unless it is
 * itself the earliest or `time` is CYCLES_NEVER. */
static uint32_t choose_next(const Ce *ce, Cycles time) {
    TurnQueue *queue = &ce->sim->waiting;
    const TurnRequest caller = {time, ce->id};
    if (time == CYCLES_NEVER && queue->count == 0) {
        wake_stuck_spinner(ce);
    }
    const TurnRequest first = turn_queue_first(queue);
    if (time == CYCLES_NEVER) {
        if (queue->count == 0) {
            stop_all_parked(ce->sim, ce->clock);
        }
        turn_queue_remove_first(queue);
    } else if (turn_precedes(first, caller)) {
        turn_queue_replace_first(queue, caller);
    } else {
        return ce->id;
    }
    return first.ce;
}

static void wait_until(Ce *ce, Cycles time) {
    if (has_chooser(ce->sim)) {
        wait_until_chosen(ce, time != CYCLES_NEVER);
        return;
    }
    const uint32_t next = choose_next(ce, time);
    if (next != ce->id) {
        handoff(ce->sim, ce->id, next);
    }
}

void confirm_charges(Ce *ce) {
    if (ce->clock > ce->sim->limit) {
        stop_at_cycle_limit(ce->sim);
    }
    ce_state(ce)->confirmed_at = ce->clock;
    memcpy(ce_state(ce)->confirmed, ce->spent, sizeof ce->spent);
}

static void wait_for_turn(Ce *ce) {
    announce_writes(ce);
    wait_until(ce, ce->clock);
    confirm_charges(ce);
}

static void yield(Ce *ce) {
    if (ce->ordered_depth == 0) {
        wait_for_turn(ce);
    } else if (ce->clock > ce->sim->limit) {
        stop_at_cycle_limit(ce->sim);
    }
}

static void begin_ordered(Ce *ce) {
    wait_for_turn(ce);
    ce_state(ce)->last_ordered_at = ce->clock;
}

/* The CE keeps the turn until it next has to wait for it. */
static void end_ordered(Ce *ce) {
    (void)ce;
}

/* How far the CE may run ahead of the earliest other. */
static Cycles lead_of(const CeState *state, bool solo) {
    const Sim *sim = state->ce.sim;
    const Cycles clock = state->ce.clock;
    Cycles lead = sim->hardware.quantum;
    if (solo && lead > 0) {
        /* The lead grows with the computation, so its hand-offs grow only logarithmically. */
        lead =
            cycles_max(lead, (clock - state->last_ordered_at) * sim->hardware.solo_percent / 100);
    }
    /* The memory model can queue a miss only so far ahead of the other CEs. */
    if (lead > sim->longest_lead && clock - state->last_miss_at < lead * QUIET_LEADS) {
        lead = sim->longest_lead;
    }
    return clock < state->in_step_until ? 0 : lead;
}

static Cycles cycles_until_yield(const Ce *ce, bool solo) {
    const Sim *sim = ce->sim;
    const CeState *state = (const CeState *)ce;
    /* Without private caches, a sleeping CE hears of this one's writes only when it yields. */
    const bool watched = sim->sleepers > 0 && !has_private_caches(&sim->hardware);
    const Cycles earliest =
        cycles_min(earliest_waiting(sim), watched ? state->confirmed_at : sim->limit);
    if (earliest == sim->limit && ce->clock <= earliest && !has_chooser(sim)) {
        return earliest - ce->clock; /* There is nobody to wait for. */
    }
    Cycles horizon = has_chooser(sim) ? state->last_ordered_at + sim->chooser.longest_turn
                                      : earliest + lead_of(state, solo);
    if (ce->ordered_depth > 0) {
        /* No other CE may act now, so yielding would not help. */
        horizon = cycles_max(horizon, ce->clock);
    }
    return cycles_min(horizon, sim->limit) - ce->clock;
}

/* Returns the time at which the CE goes on. If the run ends first, the wait counts as `activity`.
 */
static Cycles wait_asleep(Ce *ce, CeMode mode, Activity activity, Cycles until) {
    CeState *state = ce_state(ce);
    announce_writes(ce);
    if (until != CYCLES_NEVER) {
        until = cycles_max(ce->clock, cycles_min(until, ce->sim->limit + 1));
    }
    state->ready_at = until;
    state->activity = activity;
    state->mode = mode;
    wait_until(ce, until);
    state->mode = CE_ACTIVE;
    state->activity = ACTIVITY_IDLE;
    return state->ready_at;
}

/* The CE costs the host nothing while it sleeps, and is charged for the whole time on waking. */
static void sleep_until(Ce *ce, CeMode mode, Activity activity, Cycles until) {
    ce_charge(ce, activity, wait_asleep(ce, mode, activity, until) - ce->clock);
    confirm_charges(ce);
}

Cycles wait_spinning(Ce *ce, Cycles until) {
    const bool tight = ce_state(ce)->spin.lap.spent[ACTIVITY_WORK] == 0;
    return wait_asleep(ce, CE_SPINNING, tight ? ACTIVITY_SPIN : ACTIVITY_WORK, until);
}

static void park(Ce *ce, Activity activity, Cycles until) {
    sleep_until(ce, CE_PARKED, activity, until);
    ce_state(ce)->last_ordered_at = ce->clock;
}

static Cycles compute(Ce *ce, Cycles cycles) {
    const Cycles began = ce->clock;
    const Cycles bounded = cycles_min(cycles, CYCLES_CEILING + 1);
    if (has_chooser(ce->sim) || cycles <= cycles_until_yield(ce, false)) {
        ce_charge(ce, ACTIVITY_WORK, bounded);
    } else {
        sleep_until(ce, CE_COMPUTING, ACTIVITY_WORK, began + bounded);
    }
    return ce->clock - began;
}

static void wake(const Ce *ce, CeState *target) {
    const Cycles time = target->mode == CE_SPINNING ? next_lap_at(ce, target)
                                                    : cycles_max(ce->clock, target->ce.clock);
    const TurnRequest request = {time, target->ce.id};
    if (request.time >= target->ready_at) {
        return;
    }
    const bool queued = target->ready_at != CYCLES_NEVER;
    target->ready_at = request.time;
    if (has_chooser(ce->sim)) {
        return;
    }
    if (queued) {
        turn_queue_advance(&ce->sim->waiting, request);
    } else {
        turn_queue_add(&ce->sim->waiting, request);
    }
}

const EngineOps simulated_engine = {
    .counts_cycles = true,
    .runs_alone = true,
    .start = start,
    .time_reached = time_reached,
    .spent = spent,
    .now = now,
    .useful_cycles = useful_cycles,
    .begin_activity = begin_activity,
    .cycles_until_yield = cycles_until_yield,
    .yield = yield,
    .compute = compute,
    .begin_ordered = begin_ordered,
    .end_ordered = end_ordered,
    .park = park,
    .wake = wake,
};
