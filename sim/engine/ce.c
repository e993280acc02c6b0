/* The operations of sim/ce.h on time and exclusion. Most are passed on to the CE's engine. */
#include "sim/ce.h"

#include <string.h>

#include "sim/engine/engine.h"
#include "sim/engine/stop.h"

bool ce_counts_cycles(const Ce *ce) {
    return ce->engine->counts_cycles;
}

bool ce_runs_alone(const Ce *ce) {
    return ce->engine->runs_alone;
}

Cycles ce_shortest_period(const Ce *ce) {
    return (Cycles)(ce->engine->shortest_period_ns / ce->sim->hardware.cycle_ns);
}

Cycles ce_now(const Ce *ce) {
    return ce->engine->now(ce);
}

Accounts ce_accounts(const Ce *ce) {
    Accounts accounts = {.clock = ce->clock,
                         .near_accesses = ce->near_accesses,
                         .reference_cycles = ce->reference_cycles,
                         .shares_banks = ce->shares_banks};
    memcpy(accounts.spent, ce->spent, sizeof ce->spent);
    return accounts;
}

void ce_stop_clock(Ce *ce) {
    ce->when_stopped = ce_accounts(ce);
    ce->shares_banks = false;
    ce->clock_stopped = true;
}

void ce_restart_clock(Ce *ce) {
    ce->clock = ce->when_stopped.clock;
    memcpy(ce->spent, ce->when_stopped.spent, sizeof ce->spent);
    ce->near_accesses = ce->when_stopped.near_accesses;
    ce->reference_cycles = ce->when_stopped.reference_cycles;
    ce->shares_banks = ce->when_stopped.shares_banks;
    ce->clock_stopped = false;
}

void ce_begin_activity(Ce *ce, Activity activity) {
    ce->engine->begin_activity(ce, activity);
}

Cycles ce_useful_cycles(const Ce *ce, Cycles now) {
    return ce->engine->useful_cycles(ce, now);
}

Cycles ce_settled_time(const Ce *ce) {
    return cycles_min(cycles_min(ce_now(ce), earliest_waiting(ce->sim)), ce->sim->limit);
}

Cycles ce_cycles_until_yield(const Ce *ce, bool solo) {
    return ce->engine->cycles_until_yield(ce, solo);
}

bool ce_is_ahead(const Ce *ce) {
    return ce->clock - ce->sim->hardware.quantum > earliest_waiting(ce->sim);
}

void ce_yield(Ce *ce) {
    ce->engine->yield(ce);
}

void ce_begin_ordered(Ce *ce) {
    if (ce->ordered_depth++ == 0) {
        ce->ordered_count++;
        ce->engine->begin_ordered(ce);
    } else if (ce->is_local) {
        ce_widen(ce);
    }
}

void ce_begin_local(Ce *ce) {
    ce->ordered_depth = 1;
    ce->engine->begin_local(ce);
}

void ce_widen(Ce *ce) {
    ce->engine->end_ordered(ce);
    ce->engine->begin_ordered(ce);
}

void ce_end_ordered(Ce *ce) {
    if (--ce->ordered_depth == 0) {
        ce->engine->end_ordered(ce);
    }
}

void ce_park(Ce *ce, Activity activity, Cycles until) {
    ce->engine->park(ce, activity, until);
}

void ce_wake(Ce *ce, Ce *target) {
    if (ce_state(target)->mode == CE_PARKED) {
        ce->engine->wake(ce, ce_state(target));
    }
}

void ce_interrupt(Ce *ce, Ce *target) {
    atomic_store(&target->interrupted, true);
    if (ce_state(target)->mode != CE_ACTIVE) {
        ce->engine->wake(ce, ce_state(target));
    }
}

Cycles ce_compute(Ce *ce, Cycles cycles) {
    if (cycles <= 0 || atomic_load(&ce->interrupted)) {
        return 0;
    }
    const Cycles spent = ce->engine->compute(ce, cycles);
    ce_state(ce)->spin.paused += spent;
    return spent;
}

void ce_call_host(Ce *ce, HostChannel channel, void (*function)(void *), void *argument) {
    channel_call(&ce->sim->channels[channel], function, argument);
}

void ce_stop(Ce *ce, const Problem *problem) {
    ce_begin_ordered(ce);
    sim_stop(ce->sim, ce_now(ce), problem);
}
