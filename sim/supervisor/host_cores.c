/* Spreading is judged by trying it. That one test covers a busy host, a quota on processor time,
 * and a program whose turns have grown long. */
#include "sim/supervisor/host_cores.h"

#include <sched.h>

#include "support/waiting.h"

enum {
    /* With fewer hand-offs a second, they take too little of the time to be worth more cores. */
    LEAST_RATE_TO_SPREAD = 40000,
    MOST_PATIENCE = 128,
};

static bool passes_turns_between_processes(const Children *children) {
    return children->sim->engine == ENGINE_PROCESSES && children->count > 1;
}

static void pin(pid_t pid, int core) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)core, &one);
    sched_setaffinity(pid, sizeof one, &one);
}

/* Linux wakes the supervisor on an idle core if there is one, so the children are moved to the
 * supervisor's core. */
static void gather(HostCores *cores, const Children *children) {
    atomic_store(&children->sim->spins_for_turn, false);
    const int core = sched_getcpu();
    if (core < 0 || core >= CPU_SETSIZE || core == cores->core) {
        return;
    }
    cores->core = core;
    for (uint32_t i = 0; i < children->count; i++) {
        pin(children->pids[i], core);
    }
}

/* They are pinned, since Linux may leave processes that wake each other on one core. The allowed
 * cores are read each time, as the user may change them during a run. */
static void spread_if_cores_suffice(HostCores *cores, const Children *children) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        CPU_COUNT(&allowed) < (int)children->count) {
        return;
    }
    int core = cores->core;
    for (uint32_t i = 0; i < children->count; i++) {
        do {
            core = (core + 1) % CPU_SETSIZE;
        } while (!CPU_ISSET((size_t)core, &allowed));
        pin(children->pids[i], core);
    }
    cores->core = NO_HOST_CORE;
    atomic_store(&children->sim->spins_for_turn, true);
}

/* Otherwise a woken process often preempts its waker, which must then run again just to sleep. */
static void forbid_preemption_on_waking(const Children *children) {
    const struct sched_param none = {0};
    for (uint32_t i = 0; i < children->count && sched_getscheduler(0) == SCHED_OTHER; i++) {
        sched_setscheduler(children->pids[i], SCHED_BATCH, &none);
    }
}

static int64_t processor_ns(const Children *children) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < children->count; i++) {
        clockid_t clock;
        if (clock_getcpuclockid(children->pids[i], &clock) == 0) {
            sum += clock_ns(clock);
        }
    }
    return sum;
}

void host_cores_choose(HostCores *cores, const Children *children) {
    *cores = (HostCores){.core = NO_HOST_CORE, .patience = 1, .reviewed_at_ns = wall_ns()};
    if (passes_turns_between_processes(children)) {
        forbid_preemption_on_waking(children);
        gather(cores, children);
    }
}

static void review_spread(HostCores *cores, const Children *children, double rate) {
    if (rate > cores->gathered_rate) {
        cores->patience = (cores->patience + 1) / 2;
        return;
    }
    gather(cores, children);
    cores->reviews_to_pass = cores->patience - 1;
    cores->patience *= cores->patience < MOST_PATIENCE ? 2 : 1;
}

static void review_gathered(HostCores *cores, const Children *children, double rate, bool crowded) {
    if (crowded) {
        /* They move only half of the time, or two runs that share a core would move together. */
        if (__builtin_parityll((uint64_t)cores->reviewed_at_ns)) {
            gather(cores, children);
        }
    } else if (cores->reviews_to_pass > 0) {
        cores->reviews_to_pass--;
    } else if (rate >= LEAST_RATE_TO_SPREAD) {
        cores->gathered_rate = rate;
        spread_if_cores_suffice(cores, children);
    }
}

void host_cores_review(HostCores *cores, const Children *children) {
    if (!passes_turns_between_processes(children)) {
        return;
    }
    const int64_t now = wall_ns();
    const int64_t used = processor_ns(children);
    const uint64_t handoffs = atomic_load(&children->sim->handoffs);
    const int64_t elapsed = now - cores->reviewed_at_ns + 1;
    const double rate = (double)(handoffs - cores->handoffs) * NS_PER_SECOND / (double)elapsed;
    const bool crowded = used - cores->used_ns < elapsed * 3 / 4;
    cores->reviewed_at_ns = now;
    cores->used_ns = used;
    cores->handoffs = handoffs;
    if (atomic_load(&children->sim->spins_for_turn)) {
        review_spread(cores, children, rate);
    } else {
        review_gathered(cores, children, rate, crowded);
    }
}
