/* The core counts as crowded when the CEs get less than three quarters of its time. */
#include "sim/supervisor/host_core.h"

#include <sched.h>

#include "support/waiting.h"

static bool passes_turns_between_processes(const Children *children) {
    return children->sim->engine == ENGINE_PROCESSES && children->count > 1;
}

/* Linux wakes the supervisor on an idle core if there is one, so the children are moved to the
 * supervisor's core. */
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
    /* They move only half of the time, or two runs that share a core would always move together. */
    if (crowded && __builtin_parityll((uint64_t)now)) {
        move_to_supervisor(home, children);
    }
}
