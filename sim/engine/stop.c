/* The CE stores the outcome in the arena, wakes the supervisor and exits. The supervisor then
 * kills the other CEs. */
#include "sim/engine/stop.h"

#include <inttypes.h>
#include <unistd.h>

void describe_limit(const Sim *sim, Problem *problem) {
    problem_set(problem, STATUS_LIMIT, "the run reached its limit of %" PRId64 " cycles (%s)",
                sim->limit,
                sim->limit == CYCLES_CEILING ? "the most that a clock holds" : "--max-cycles");
}

void sim_stop(Sim *sim, Cycles time, const Problem *problem) {
    if (time > sim->limit) {
        describe_limit(sim, &sim->outcome);
    } else if (problem != NULL) {
        sim->outcome = *problem;
    }
    sim->stopped_at = cycles_min(time, sim->limit);
    atomic_store(&sim->stopped, true);
    sem_post(&sim->attention);
    _exit(0);
}

void stop_at_cycle_limit(Sim *sim) {
    sim_stop(sim, CYCLES_NEVER, NULL);
}

void stop_all_parked(Sim *sim, Cycles time) {
    Problem problem;
    problem_set(&problem, STATUS_HOST, "internal error: every CE is parked, so none can be woken");
    sim_stop(sim, time, &problem);
}
