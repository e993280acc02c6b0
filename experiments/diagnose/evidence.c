/* Every rerun has a limit on cycles, since a changed machine can make a program loop for ever: it
 * may spin for a process that has no CE, or evaluate an operand that used to be killed. */
#include "experiments/diagnose/evidence.h"

#include "support/memory.h"

enum {
    /* A removal is tried if it could save one CE this share of the time. */
    LEAST_PERCENT_AT_STAKE = 5,
    LIMIT_FACTOR = 4,
    SPARE_CYCLES = 1000000,
    /* A process costs the host fifty times what a lazy future does. */
    MOST_EAGER_TASKS = 2000000,
};

static Cycles limit_above(double cycles) {
    const double limit = LIMIT_FACTOR * cycles + SPARE_CYCLES;
    return limit < (double)(CYCLES_NEVER / 2) ? (Cycles)limit : CYCLES_NEVER;
}

static Rerun rerun_on(Machine machine, int64_t ces, Cycles max_cycles) {
    machine.hardware.processors = ces;
    return (Rerun){.wanted = true, .machine = machine, .max_cycles = max_cycles};
}

static uint64_t count_tasks(const Profile *profile) {
    uint64_t tasks = 0;
    for (size_t i = 0; i < profile->line_count; i++) {
        tasks += profile->lines[i].whole.tasks;
    }
    return tasks;
}

/* A generous price for making every task a process. */
static double eager_cycles(const Machine *machine, const RunResult *run) {
    const Cycles each = machine->cost_spawn + machine->cost_dispatch + machine->cost_suspend +
                        machine->cost_resume + machine->cost_terminate + machine->cost_queue +
                        machine->hardware.memory_latency + machine->hardware.memory_test_and_set;
    return (double)count_tasks(&run->profile) * (double)each;
}

Rerun *gather_reruns(Subject *subject, const RunResult *run, Progress *progress) {
    const Machine *machine = subject->request.machine;
    const int64_t ces = machine->hardware.processors;
    const double busy =
        (double)run->sim.cycles * (double)ces - (double)total_spent(&run->sim, ACTIVITY_IDLE);
    const Cycles limit = limit_above((double)run->sim.cycles);
    const Cycles limit_on_one = limit_above(busy);
    Rerun *reruns = must_allocate(RERUN_COUNT, sizeof *reruns);
    if (run->lazy_futures && count_tasks(&run->profile) <= MOST_EAGER_TASKS) {
        reruns[WITH_EAGER_FUTURES] =
            rerun_on(*machine, ces, limit_above(busy + eager_cycles(machine, run)));
        reruns[WITH_EAGER_FUTURES].machine.policy = POLICY_STEAL;
        reruns[WITH_EAGER_FUTURES].kind = RERUN_OBSERVED;
    }
    if (ces > 1) {
        reruns[ON_ONE_CE] = rerun_on(*machine, 1, limit_on_one);
    }
    reruns[AS_SERIAL_PROGRAM] = rerun_on(*machine, 1, limit_on_one);
    reruns[AS_SERIAL_PROGRAM].machine.sequential = true;
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        const Removal *removal = &removals[i];
        if (removal->at_stake(machine, run) <=
            run->measured_cycles * LEAST_PERCENT_AT_STAKE / 100) {
            continue;
        }
        const Machine changed = machine_with(machine, removal->settings);
        reruns[FIRST_REMOVAL + i] = rerun_on(changed, ces, limit);
        reruns[FIRST_REMOVAL + i].kind = removal->is_of_memory ? RERUN_PROFILED : RERUN_TIMED;
        if (removal->affects_one_ce && ces > 1) {
            reruns[FIRST_REMOVAL_ON_ONE_CE + i] = rerun_on(changed, 1, limit_on_one);
        }
    }
    reruns_do(subject, reruns, RERUN_COUNT, progress);
    return reruns;
}

Cycles rerun_without_all(Subject *subject, const Evidence *evidence) {
    Rerun rerun = rerun_on(*evidence->machine, evidence->machine->hardware.processors,
                           limit_above((double)evidence->run->sim.cycles));
    size_t tried = 0;
    for (size_t i = 0; i < REMOVAL_COUNT; i++) {
        if (evidence->reruns[FIRST_REMOVAL + i].wanted) {
            rerun.machine = machine_with(&rerun.machine, removals[i].settings);
            tried++;
        }
    }
    rerun.wanted = tried > 1;
    reruns_do(subject, &rerun, 1, NULL);
    json_decref(rerun.details);
    return rerun.cycles;
}
