#include "sim/supervisor/supervisor.h"

#include <string.h>
#include <unistd.h>

#include "sim/breaks.h"
#include "sim/engine/native.h"
#include "sim/engine/stop.h"
#include "sim/engine/turns.h"
#include "sim/host/arena_internal.h"
#include "sim/host/signals.h"
#include "sim/supervisor/children.h"
#include "sim/supervisor/host_core.h"
#include "support/waiting.h"

#define CHECK_INTERVAL_NS (50 * NS_PER_MILLISECOND)
#define FILE_CALL_GRACE_NS (500 * NS_PER_MILLISECOND)

static bool prepare(Children *children, Recorder *recorder, Problem *problem) {
    if (!children_fork(children, problem)) {
        return false;
    }
    /* Threads come after the last fork, so that no child inherits a lock that one holds. */
    for (int lane = 0; lane < HOST_LANE_COUNT; lane++) {
        if (!lane_open(&children->sim->lanes[lane], problem)) {
            return false;
        }
    }
    if (recorder != NULL) {
        recorder_start(recorder);
    }
    return true;
}

static bool may_go_on(Children *children, const Recorder *recorder, Problem *problem) {
    Sim *sim = children->sim;
    if (atomic_load(&sim->stopped) || signals_caught() != 0) {
        return false;
    }
    if (signals_take_break() && !break_request(sim)) {
        return problem_set(problem, STATUS_HOST, "the run was stopped: it did not answer Ctrl-C");
    }
    if (recorder != NULL && recorder_failed(recorder)) {
        return problem_set(problem, STATUS_HOST, "the run was stopped: cannot write its trace");
    }
    if (sim->engine == ENGINE_NATIVE && native_now(sim) > sim->limit) {
        describe_limit(sim, problem);
        return false;
    }
    return children_check(children, problem);
}

static void run_to_end(Children *children, const Recorder *recorder, Problem *problem) {
    HostCore home;
    host_core_choose(&home, children);
    children_release(children);
    for (;;) {
        semaphore_wait_at_most(&children->sim->attention, CHECK_INTERVAL_NS);
        if (!may_go_on(children, recorder, problem)) {
            return;
        }
        host_core_review(&home, children);
    }
}

/* A write to a pipe that nobody reads never ends, so a run that was cut short does not wait long.
 */
static void finish_file_call(const Sim *sim) {
    const int64_t deadline = wall_ns() + FILE_CALL_GRACE_NS;
    while (lane_is_busy(&sim->lanes[HOST_FILES])) {
        const bool cut_short = !atomic_load(&sim->stopped) || signals_caught() != 0;
        if (cut_short && wall_ns() > deadline) {
            return;
        }
        usleep(1000);
    }
}

static Cycles end_time(const Sim *sim) {
    if (atomic_load(&sim->stopped)) {
        return sim->stopped_at;
    }
    const Cycles now = sim->engine == ENGINE_NATIVE ? native_now(sim) : turns_time_reached(sim);
    return cycles_min(now, sim->limit);
}

void supervise(Sim *sim, CeProgram program, void *argument, Recorder *recorder, SimReport *report) {
    Children children = {.sim = sim, .program = program, .argument = argument};
    signals_catch(&sim->attention, sim->takes_breaks);
    if (prepare(&children, recorder, &report->problem)) {
        run_to_end(&children, recorder, &report->problem);
    }
    children_kill(&children);
    report->cycles = end_time(sim);
    arena_recover(sim->arena);
    finish_file_call(sim);
    for (int lane = 0; lane < HOST_LANE_COUNT; lane++) {
        lane_close(&sim->lanes[lane]);
    }
    signals_restore();

    /* Ctrl-C reaches the CEs too, and their deaths are then no news. */
    report->signal = signals_caught();
    if (report->signal != 0) {
        problem_set(&report->problem, STATUS_HOST, "the run was ended by signal %d (%s)",
                    report->signal, strsignal(report->signal));
    } else if (report->problem.status == STATUS_OK) {
        report->problem = sim->outcome;
    }
}
