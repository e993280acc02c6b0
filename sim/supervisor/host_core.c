#include "sim/supervisor/host_core.h"

#include <sched.h>

#include "support/waiting.h"

static bool passes_turns_between_processes(const Children *children) {
    return children->sim->engine == ENGINE_PROCESSES && children->count > 1;
}

/* The kernel runs the supervisor on an idle core if there is one, so the children follow it. */
static void move_to_supervisor(HostCore *home, const Children *children) {
    const int core = sched_getcpu();
    if (core < 0 || core >= CPU_SETSIZE || core == home->core) {
        return;
    }
    home->core = core;
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET((size_t)core, &cores);
    for (uint32_t i = 0; i < children->count; i++) {
        sched_setaffinity(children->pids[i], sizeof cores, &cores);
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

void host_core_choose(HostCore *home, const Children *children) {
    *home = (HostCore){.core = -1, .checked_at_ns = wall_ns()};
    if (passes_turns_between_processes(children)) {
        move_to_supervisor(home, children);
    }
}

void host_core_review(HostCore *home, const Children *children) {
    if (!passes_turns_between_processes(children)) {
        return;
    }
    const int64_t now = wall_ns();
    const int64_t used = processor_ns(children);
    const bool crowded = used - home->used_ns < (now - home->checked_at_ns) * 3 / 4;
    home->checked_at_ns = now;
    home->used_ns = used;
    /* By the toss of a coin, or two runs on one core would always move together. */
    if (crowded && __builtin_parityll((uint64_t)now)) {
        move_to_supervisor(home, children);
    }
}
