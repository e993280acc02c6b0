/* A removal is tried only if enough is at stake, which the first run's statistics tell. */
#include "experiments/diagnose/removals.h"

#include "interp/config/machine_file.h"

const CauseWords cause_words[CAUSE_COUNT] = {
#define CAUSE(enumerator, ...) [enumerator] = {__VA_ARGS__},
#include "experiments/diagnose/causes.def"
#undef CAUSE
};

Machine machine_with(const Machine *machine, const char *const *settings) {
    Machine changed = *machine;
    for (; settings != NULL && *settings != NULL; settings++) {
        Problem problem;
        machine_set(&changed, *settings, &problem);
    }
    return changed;
}

static Cycles managing_processes(const Machine *machine, const RunResult *run) {
    (void)machine;
    return total_spent(&run->sim, ACTIVITY_OVERHEAD) + run->lock_waits.run_queue +
           run->lock_waits.future + run->lock_waits.join;
}

static Cycles waiting_for_queues(const Machine *machine, const RunResult *run) {
    (void)machine;
    return run->lock_waits.run_queue;
}

static Cycles collecting(const Machine *machine, const RunResult *run) {
    (void)machine;
    return total_spent(&run->sim, ACTIVITY_GC);
}

static Cycles missing(const RunResult *run) {
    return total_spent(&run->sim, ACTIVITY_MEMORY) - (Cycles)run->sim.memory.reference_cycles;
}

/* The share of the time for misses that falls to `some` of them, if each costs four times the mean.
 */
static Cycles share_of_misses(const RunResult *run, uint64_t some) {
    const MemoryCounts *counts = &run->sim.memory;
    const uint64_t all = counts->local_accesses + counts->remote_accesses + counts->l3_hits;
    return all > 0 ? (Cycles)((double)missing(run) * 4 * (double)some / (double)all) : 0;
}

static Cycles passing_lines(const Machine *machine, const RunResult *run) {
    (void)machine;
    return share_of_misses(run, run->sim.memory.transfers);
}

static Cycles going_far(const Machine *machine, const RunResult *run) {
    (void)machine;
    return share_of_misses(run, run->sim.memory.remote_accesses);
}

static Cycles queueing(const Machine *machine, const RunResult *run) {
    return (Cycles)(run->sim.memory.queueing_cycles + run->sim.memory.bank_queueing_cycles) +
           (machine->cost_free_list > 0 ? run->lock_waits.heap : 0);
}

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

const Removal removals[REMOVAL_COUNT] = {
    {.cause = CAUSE_GRAIN,
     .settings = SETTINGS("costs.spawn=0", "costs.dispatch=0", "costs.suspend=0", "costs.resume=0",
                          "costs.terminate=0", "costs.future=0", "costs.force=0",
                          "costs.lazy_future=0", "remove.process_locks=true"),
     .affects_one_ce = true,
     .at_stake = managing_processes},
    {.cause = CAUSE_RUN_QUEUE,
     .settings = SETTINGS("remove.run_queue_waits=true"),
     .at_stake = waiting_for_queues},
    {.cause = CAUSE_COLLECTION,
     .settings = SETTINGS("costs.collect_start=0", "costs.collect_word=0"),
     .affects_one_ce = true,
     .at_stake = collecting},
    {.cause = CAUSE_FALSE_SHARING,
     .settings = SETTINGS("remove.sharing=false-sharing"),
     .is_of_memory = true,
     .at_stake = passing_lines},
    {.cause = CAUSE_TRUE_SHARING,
     .settings = SETTINGS("remove.sharing=all"),
     .is_of_memory = true,
     .at_stake = passing_lines},
    {.cause = CAUSE_REMOTE_MEMORY,
     .settings = SETTINGS("memory.remote_cycles=0", "memory.hop_cycles=0", "coherence.distances=0"),
     .is_of_memory = true,
     .at_stake = going_far},
    {.cause = CAUSE_BANDWIDTH,
     .settings = SETTINGS("memory.bytes_per_cycle=1000000", "memory.bank_cycles=0",
                          "remove.memory_queues=true"),
     .affects_one_ce = true,
     .is_of_memory = true,
     .at_stake = queueing},
};
