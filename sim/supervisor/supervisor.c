/* The supervisor sleeps until a CE ends the run or a signal comes. It also wakes at intervals,
 * to check that no CE has died and that the background job is well. */
#include "sim/supervisor/supervisor.h"

#include <string.h>
#include <unistd.h>

#include "sim/breaks.h"
#include "sim/engine/engine.h"
#include "sim/engine/stop.h"
#include "sim/host/signals.h"
#include "sim/supervisor/children.h"
#include "sim/supervisor/host_cores.h"
#include "support/waiting.h"

#define CHECK_INTERVAL_NS (20 * NS_PER_MILLISECOND)
#define FILE_CALL_GRACE_NS (500 * NS_PER_MILLISECOND)

static bool prepare(Children *children, const BackgroundJob *job, Problem *problem) {
    if (!children_fork(children, problem)) {
        return false;
    }
    /* Threads are started after the last fork, so that no child inherits a lock that a thread
     * holds. */
    for (int channel = 0; channel < HOST_CHANNEL_COUNT; channel++) {
        if (!channel_open(&children->sim->channels[channel], problem)) {
            return false;
        }
    }
    if (job != NULL) {
        job->start(job->self);
    }
    return true;
}

static bool may_go_on(Children *children, const BackgroundJob *job, Problem *problem) {
    Sim *sim = children->sim;
    if (atomic_load(&sim->stopped) || signals_caught() != 0) {
        return false;
    }
    if (signals_take_break() && !break_request(sim)) {
        return problem_set(problem, STATUS_HOST, "the run was stopped: it did not answer Ctrl-C");
    }
    if (job != NULL && !job->check(job->self, problem)) {
        return false;
    }
    if (!sim->ops->counts_cycles && sim->ops->time_reached(sim) > sim->limit) {
        describe_limit(sim, problem);
        return false;
    }
    return children_check(children, problem);
}

static void run_to_end(Children *children, const BackgroundJob *job, Problem *problem) {
    HostCores cores;
    host_cores_choose(&cores, children);
    children_release(children);
    for (;;) {
        semaphore_wait_at_most(&children->sim->attention, CHECK_INTERVAL_NS);
        if (!may_go_on(children, job, problem)) {
            return;
        }
        host_cores_review(&cores, children);
    }
}

/* Lets a file operation that is under way finish. If the run was cut short, it waits only
 * briefly, because a write to a pipe that nobody reads never ends. */
static void finish_file_call(const Sim *sim) {
    const int64_t deadline = wall_ns() + FILE_CALL_GRACE_NS;
    while (channel_is_busy(&sim->channels[HOST_FILES])) {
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
    return cycles_min(sim->ops->time_reached(sim), sim->limit);
}

void supervise(Sim *sim, CeProgram program, void *argument, const BackgroundJob *job,
               SimReport *report) {
    Children children = {.sim = sim, .program = program, .argument = argument};
    signals_catch(&sim->attention, sim->takes_breaks);
    if (prepare(&children, job, &report->problem)) {
        run_to_end(&children, job, &report->problem);
    }
    children_kill(&children);
    report->cycles = end_time(sim);
    arena_recover(sim->arena);
    finish_file_call(sim);
    for (int channel = 0; channel < HOST_CHANNEL_COUNT; channel++) {
        channel_close(&sim->channels[channel]);
    }
    signals_restore();

    /* Ctrl-C kills the CEs too, so the signal is reported rather than their deaths. */
    report->signal = signals_caught();
    if (report->signal != 0) {
        problem_set(&report->problem, STATUS_HOST, "the run was ended by signal %d (%s)",
                    report->signal, strsignal(report->signal));
    } else if (report->problem.status == STATUS_OK) {
        report->problem = sim->outcome;
    }
}
