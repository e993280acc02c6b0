/* The native engine: the CEs run freely on the host's cores, one mutex makes ordered operations
 * exclude each other, and time is the wall clock's, converted to cycles. A local operation takes
 * no mutex. It only sets a flag, which ordered operations wait for. */
#include "sim/engine/engine.h"
#include "sim/engine/stop.h"
#include "sim/host/spin_lock.h"
#include "support/waiting.h"

#define COMPUTE_PIECE_NS NS_PER_MILLISECOND
#define LONGEST_SLEEP_NS 1e18

enum {
    /* Few enough that software notices an interrupt within microseconds. */
    CYCLES_BETWEEN_POLLS = 10000,
    /* The clock also runs while the software handles a timer. A shorter period could be over by the
     * time it returns, every time, and the program would never take a step. */
    SHORTEST_PERIOD_NS = 20000,
    LOOKS_BEFORE_ORDERING = 100000,
};

static void start(Sim *sim) {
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

static Cycles time_reached(const Sim *sim) {
    return cycles_in(sim, wall_ns() - sim->started_ns);
}

static const Cycles *spent(const CeState *state) {
    return state->measured;
}

static Cycles now(const Ce *ce) {
    return time_reached(ce->sim);
}

static Cycles useful_cycles(const Ce *ce, Cycles time) {
    const CeState *state = (const CeState *)ce;
    const Cycles ongoing = state->activity == ACTIVITY_WORK ? time - state->measured_until : 0;
    return state->measured[ACTIVITY_WORK] + ongoing;
}

static void begin_activity(Ce *ce, Activity activity) {
    CeState *state = ce_state(ce);
    const Cycles time = now(ce);
    state->measured[state->activity] += time - state->measured_until;
    state->measured_until = time;
    state->activity = activity;
}

static Cycles cycles_until_yield(const Ce *ce, bool solo) {
    (void)ce;
    (void)solo;
    return CYCLES_BETWEEN_POLLS;
}

/* No CE waits for another to yield, and the supervisor watches the limit on cycles. */
static void yield(Ce *ce) {
    (void)ce;
}

/* A CE sets its own flag and then reads the other side's, so at least one of two sees the other.
 * The caller has the mutex. */
static void exclude_local_operations(Sim *sim) {
    if (!sim->has_local_operations) {
        return;
    }
    atomic_store(&sim->excluding, true);
    for (uint32_t id = 0; id < sim->ce_count; id++) {
        spin_while(&sim->ces[id].in_local_operation);
    }
}

static void admit_local_operations(Sim *sim) {
    atomic_store_explicit(&sim->excluding, false, memory_order_release);
}

static void begin_ordered(Ce *ce) {
    pthread_mutex_lock(&ce->sim->native_mutex);
    exclude_local_operations(ce->sim);
}

static void end_ordered(Ce *ce) {
    if (ce->is_local) {
        ce->is_local = false;
        atomic_store_explicit(&ce_state(ce)->in_local_operation, false, memory_order_release);
    } else {
        admit_local_operations(ce->sim);
        pthread_mutex_unlock(&ce->sim->native_mutex);
    }
}

static bool try_local(Ce *ce) {
    atomic_store(&ce_state(ce)->in_local_operation, true);
    ce->is_local = true;
    if (atomic_load(&ce->sim->excluding)) {
        end_ordered(ce);
    }
    return ce->is_local;
}

/* If another CE's ordered operation lasts long, this one waits for it asleep, as an ordered one. */
static void begin_local(Ce *ce) {
    Sim *sim = ce->sim;
    for (int look = 0; look < LOOKS_BEFORE_ORDERING && sim->has_local_operations; look++) {
        if (!atomic_load(&sim->excluding) && try_local(ce)) {
            return;
        }
    }
    begin_ordered(ce);
    if (!sim->has_local_operations) {
        atomic_store(&sim->excluding, true);
        atomic_store(&sim->has_local_operations, true);
    }
}

static struct timespec wall_time_of(const Sim *sim, Cycles time) {
    const double ns = (double)time * sim->hardware.cycle_ns;
    return timespec_from_ns(sim->started_ns + 1 +
                            (int64_t)(ns < LONGEST_SLEEP_NS ? ns : LONGEST_SLEEP_NS));
}

static void park(Ce *ce, Activity activity, Cycles until) {
    Sim *sim = ce->sim;
    CeState *state = ce_state(ce);
    if (until == CYCLES_NEVER && ++sim->parked_until_woken == sim->ce_count) {
        stop_all_parked(sim, now(ce));
    }
    const Activity before = state->activity;
    begin_activity(ce, activity);
    state->mode = CE_PARKED;
    state->ready_at = until;
    while (state->mode == CE_PARKED && now(ce) < until) {
        const struct timespec deadline = wall_time_of(sim, until);
        admit_local_operations(sim);
        pthread_cond_timedwait(&state->woken, &sim->native_mutex, &deadline);
        exclude_local_operations(sim);
    }
    state->mode = CE_ACTIVE;
    begin_activity(ce, before);
}

static void wake(const Ce *ce, CeState *target) {
    if (target->ready_at == CYCLES_NEVER) {
        ce->sim->parked_until_woken--;
    }
    target->mode = CE_ACTIVE;
    pthread_cond_signal(&target->woken);
}

/* Counts processor time rather than wall time, so that CEs which share a host core show no speedup.
 */
static Cycles compute(Ce *ce, Cycles cycles) {
    const Cycles piece = cycles_min(cycles, cycles_in(ce->sim, COMPUTE_PIECE_NS) + 1);
    const int64_t began = clock_ns(CLOCK_THREAD_CPUTIME_ID);
    Cycles burnt = 0;
    while (burnt < piece && !atomic_load(&ce->interrupted)) {
        burnt = cycles_in(ce->sim, clock_ns(CLOCK_THREAD_CPUTIME_ID) - began);
    }
    return cycles_min(burnt, cycles);
}

const EngineOps native_engine = {
    .shortest_period_ns = SHORTEST_PERIOD_NS,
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
    .begin_local = begin_local,
    .park = park,
    .wake = wake,
};
