#include "sim/engine/native.h"

#include "sim/engine/stop.h"
#include "support/waiting.h"

#define COMPUTE_PIECE_NS NS_PER_MILLISECOND
#define LONGEST_SLEEP_NS 1e18

void native_start(Sim *sim) {
    pthread_mutexattr_t mutex;
    pthread_mutexattr_init(&mutex);
    pthread_mutexattr_setpshared(&mutex, PTHREAD_PROCESS_SHARED);
    /* Spins briefly before it sleeps, since most ordered operations are short. */
    pthread_mutexattr_settype(&mutex, PTHREAD_MUTEX_ADAPTIVE_NP);
    pthread_mutex_init(&sim->native_mutex, &mutex);
    pthread_mutexattr_destroy(&mutex);

    pthread_condattr_t condition;
    pthread_condattr_init(&condition);
    pthread_condattr_setpshared(&condition, PTHREAD_PROCESS_SHARED);
    pthread_condattr_setclock(&condition, CLOCK_MONOTONIC);
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        pthread_cond_init(&sim->ces[id].woken, &condition);
        sim->ces[id].activity = ACTIVITY_WORK;
    }
    pthread_condattr_destroy(&condition);
}

static Cycles cycles_in(const Sim *sim, int64_t ns) {
    return (Cycles)((double)ns / sim->hardware.cycle_ns);
}

Cycles native_now(const Sim *sim) {
    return cycles_in(sim, wall_ns() - sim->started_ns);
}

void native_begin_activity(Ce *ce, Activity activity) {
    CeState *state = ce_state(ce);
    const Cycles now = native_now(ce->sim);
    state->measured[state->activity] += now - state->measured_until;
    state->measured_until = now;
    state->activity = activity;
}

static struct timespec wall_time_of(const Sim *sim, Cycles time) {
    const double ns = (double)time * sim->hardware.cycle_ns;
    return timespec_from_ns(sim->started_ns + 1 +
                            (int64_t)(ns < LONGEST_SLEEP_NS ? ns : LONGEST_SLEEP_NS));
}

void native_park(Ce *ce, Activity activity, Cycles until) {
    Sim *sim = ce->sim;
    CeState *state = ce_state(ce);
    if (until == CYCLES_NEVER && ++sim->parked_for_good == sim->ce_count) {
        stop_all_parked(sim, native_now(sim));
    }
    const Activity before = state->activity;
    native_begin_activity(ce, activity);
    state->mode = CE_PARKED;
    state->ready_at = until;
    while (state->mode == CE_PARKED && native_now(sim) < until) {
        const struct timespec deadline = wall_time_of(sim, until);
        pthread_cond_timedwait(&state->woken, &sim->native_mutex, &deadline);
    }
    state->mode = CE_ACTIVE;
    native_begin_activity(ce, before);
}

void native_wake(CeState *target) {
    if (target->ready_at == CYCLES_NEVER) {
        target->ce.sim->parked_for_good--;
    }
    target->mode = CE_ACTIVE;
    pthread_cond_signal(&target->woken);
}

/* Counts processor time, so that CEs which share a host core show no speedup. */
Cycles native_compute(const Ce *ce, Cycles cycles) {
    const Cycles piece = cycles_min(cycles, cycles_in(ce->sim, COMPUTE_PIECE_NS) + 1);
    const int64_t began = clock_ns(CLOCK_THREAD_CPUTIME_ID);
    Cycles burnt = 0;
    while (burnt < piece && !atomic_load(&ce->interrupted)) {
        burnt = cycles_in(ce->sim, clock_ns(CLOCK_THREAD_CPUTIME_ID) - began);
    }
    return cycles_min(burnt, cycles);
}
