/* The prices of locks and memory. */
#include <math.h>
#include <stdlib.h>

#include "interp/config/machine_file.h"
#include "tests/unit/support/sim_rig.h"

enum {
    CES = 4,
    HOLD = 10,
    TEST_AND_SET = 5,
    LATENCY = 2,
    PASS = HOLD + TEST_AND_SET + LATENCY,
};

typedef struct {
    uint32_t finished;
    SimLock lock;
    Cycles results[CES];
    Cycles clocks[CES];
} Notes;

static Rig priced_rig(void) {
    Rig rig = {.hardware = rig_hardware(CES), .engine = ENGINE_SINGLE};
    rig.hardware.memory_test_and_set = TEST_AND_SET;
    rig.hardware.memory_latency = LATENCY;
    return rig;
}

static _Noreturn void pass_lock(Ce *ce, Notes *notes, Cycles hold) {
    notes->results[ce->id] = ce_pass_lock(ce, &notes->lock, hold);
    ce_end_ordered(ce);
    finish_together(ce, &notes->finished, CES);
}

static void pass_apart(Ce *ce, void *argument) {
    ce_charge(ce, ACTIVITY_WORK, PASS * (Cycles)ce->id);
    ce_begin_ordered(ce);
    pass_lock(ce, argument, HOLD);
}

static void pass_at_once(Ce *ce, void *argument) {
    ce_begin_ordered(ce);
    pass_lock(ce, argument, HOLD);
}

static void pass_out_of_order(Ce *ce, void *argument) {
    ce_begin_ordered(ce);
    ce_charge(ce, ACTIVITY_WORK, CES - (Cycles)ce->id);
    pass_lock(ce, argument, 0);
}

static void a_free_lock_costs_one_pass(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, pass_apart);
    assert_int_equal(rig.report.cycles, CES * PASS);
    assert_int_equal(rig.report.locks.passes, CES);
    assert_int_equal(rig.report.locks.wait_cycles, 0);
    assert_int_equal(rig.report.spent[2][ACTIVITY_MEMORY], TEST_AND_SET + LATENCY);
    assert_int_equal(rig.report.spent[2][ACTIVITY_OVERHEAD], HOLD);
    rig_free(&rig);
}

static void spinners_delay_each_handover(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, pass_at_once);
    /* A release waits for 1, 2 and 3 tries, of which the first is half done. */
    const Cycles expected[CES] = {0, PASS + 3, 2 * PASS + 3 + 8, 3 * PASS + 3 + 8 + 13};
    assert_memory_equal(((Notes *)rig.notes)->results, expected, sizeof expected);
    assert_int_equal(rig.report.spent[3][ACTIVITY_SPIN], expected[3]);
    rig_free(&rig);
}

static void assert_spins(LockAlgorithm algorithm, const Cycles expected[CES]) {
    Rig rig = priced_rig();
    rig.hardware.lock_algorithm = algorithm;
    rig.hardware.lock_backoff_base = 4;
    rig.hardware.lock_backoff_cap = 8;
    rig_run(&rig, pass_at_once);
    assert_memory_equal(((Notes *)rig.notes)->results, expected, CES * sizeof *expected);
    rig_free(&rig);
}

static void each_algorithm_hands_over_in_its_own_way(void **state) {
    (void)state;
    /* Passes take 19, and the losers' tries are over before the hold is. */
    assert_spins(LOCK_TTAS, (Cycles[]){0, 19, 38, 57});
    /* Releases are at 17, 40 and 63. The lock idles after two, and three waiters fill the pause. */
    assert_spins(LOCK_BACKOFF, (Cycles[]){0, 17 + 1 + 5, 40 + 2 + 4, 63 + 6});
    /* A free pass takes 24, and one that is handed the lock 23, however many wait. */
    assert_spins(LOCK_QUEUE, (Cycles[]){0, 23, 46, 69});
}

static void a_lock_without_prices_costs_nothing(void **state) {
    (void)state;
    Rig rig = {.hardware = rig_hardware(CES), .engine = ENGINE_SINGLE};
    rig_run(&rig, pass_out_of_order);
    assert_int_equal(rig.report.locks.wait_cycles, 0);
    assert_int_equal(rig.report.cycles, CES);
    rig_free(&rig);
}

static void access_memory(Ce *ce, void *argument) {
    Notes *notes = argument;
    ce_access(ce, 0, CES - ce->id, ACCESS_WRITE);
    finish_together(ce, &notes->finished, CES);
}

static void flat_memory_is_priced_by_the_word(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, access_memory);
    assert_false(ce_times_accesses(sim_ce(rig.sim, 0)));
    rig_free(&rig);
    rig.hardware.quantum = 0;
    rig_run(&rig, access_memory);
    assert_true(ce_times_accesses(sim_ce(rig.sim, 0)));
    assert_int_equal(rig.report.spent[0][ACTIVITY_MEMORY], CES * LATENCY);
    rig_free(&rig);
}

/* ---- CEs that alternate between thinking and one lock ---- */

typedef struct {
    uint32_t ces;
    int rounds;
    double think; /* Means of exponential distributions. */
    double hold;
    bool bystander; /* Whether the last CE reads fresh memory instead. */
} Workload;

/* Set before the run, since the CEs are forked. */
static Workload workload;

static Cycles exponential(unsigned short seed[3], double mean) {
    return llround(-mean * log(1 - erand48(seed)));
}

static _Noreturn void stand_by(Ce *ce) {
    const uint64_t words_apart = 33;
    for (uint64_t i = 0; i < 2000; i++) {
        ce_yield(ce);
        ce_access(ce, i * words_apart, 1, ACCESS_READ);
    }
    ce_stop(ce, NULL);
}

static void think_and_pass(Ce *ce, void *argument) {
    Notes *notes = argument;
    if (workload.bystander && ce->id == workload.ces - 1) {
        stand_by(ce);
    }
    unsigned short seed[3] = {1, (unsigned short)(ce->id * 7919), (unsigned short)ce->id};
    for (int round = 0; round < workload.rounds; round++) {
        ce_charge(ce, ACTIVITY_WORK, exponential(seed, workload.think));
        ce_begin_ordered(ce);
        ce_pass_lock(ce, &notes->lock, exponential(seed, workload.hold));
        ce_end_ordered(ce);
    }
    finish_together(ce, &notes->finished, workload.ces);
}

static Rig run_workload(const char *machine, LockAlgorithm algorithm) {
    Rig rig = {.engine = ENGINE_SINGLE};
    Problem problem;
    Machine loaded;
    assert_true(machine_load(machine, &loaded, &problem));
    rig.hardware = loaded.hardware;
    rig.step_cycles = loaded.cost_call;
    rig.hardware.processors = workload.ces;
    rig.hardware.lock_algorithm = algorithm;
    if (workload.bystander) {
        /* One word's traffic is small: put all CEs on one narrow path to memory. */
        rig.hardware.memory_bandwidth = 0.5;
        rig.hardware.ces_per_node = workload.ces;
    }
    rig_run(&rig, think_and_pass);
    rig_free(&rig);
    assert_int_equal(rig.report.problem.status, STATUS_OK);
    return rig;
}

/* Exact mean-value analysis: an arrival finds the queue of a system with one CE fewer. */
static double repairman_wait(void) {
    double queue = 0;
    double response = 0;
    for (uint32_t ces = 1; ces <= workload.ces; ces++) {
        response = workload.hold * (1 + queue);
        queue = ces * response / (workload.think + response);
    }
    return response - workload.hold;
}

static void waiting_follows_the_repairman_model(void **state) {
    (void)state;
    for (LockAlgorithm algorithm = LOCK_TAS; algorithm < LOCK_ALGORITHM_COUNT; algorithm++) {
        for (uint32_t ces = 2; ces <= 32; ces *= 2) {
            workload = (Workload){.ces = ces, .rounds = 20000, .think = 8e5, .hold = 1e5};
            const SimReport report = run_workload("ideal", algorithm).report;
            const double wait = (double)report.locks.wait_cycles / (double)report.locks.passes;
            assert_true(fabs(wait / repairman_wait() - 1) < 0.05);
        }
    }
}

static const char *const cached_machines[] = {"modern-smp", "origin-2000"};

static Cycles run_time(const char *machine, LockAlgorithm algorithm) {
    return run_workload(machine, algorithm).report.cycles;
}

static void a_crowd_prefers_a_queue(void **state) {
    (void)state;
    workload = (Workload){.ces = 32, .rounds = 100, .think = 200, .hold = 2000};
    for (size_t i = 0; i < 2; i++) {
        const char *machine = cached_machines[i];
        assert_true(2 * run_time(machine, LOCK_QUEUE) < run_time(machine, LOCK_BACKOFF));
        assert_true(run_time(machine, LOCK_BACKOFF) < run_time(machine, LOCK_TAS));
        assert_true(2 * run_time(machine, LOCK_QUEUE) < run_time(machine, LOCK_TTAS));
    }
}

static void a_quiet_lock_prefers_test_and_set(void **state) {
    (void)state;
    workload = (Workload){.ces = 2, .rounds = 1000, .think = 1e6, .hold = 200};
    for (size_t i = 0; i < 2; i++) {
        const char *machine = cached_machines[i];
        const Cycles best = run_time(machine, LOCK_TAS);
        assert_true(llabs(run_time(machine, LOCK_BACKOFF) - best) < 2 * workload.rounds);
        assert_true(run_time(machine, LOCK_TTAS) > best + 10 * workload.rounds);
        assert_true(run_time(machine, LOCK_QUEUE) > best + 10 * workload.rounds);
    }
}

/* Against the same reads with nobody else at work. */
static double bystander_slowdown(const char *machine, LockAlgorithm algorithm) {
    workload = (Workload){.ces = 16, .think = 200, .hold = 50000, .bystander = true};
    const Cycles alone = run_time(machine, algorithm);
    workload.rounds = 1000000;
    return (double)run_time(machine, algorithm) / (double)alone;
}

static void spinning_slows_a_bystander(void **state) {
    (void)state;
    for (size_t i = 0; i < 2; i++) {
        const double under_tas = bystander_slowdown(cached_machines[i], LOCK_TAS);
        assert_true(under_tas > 1.2);
        assert_true(bystander_slowdown(cached_machines[i], LOCK_TTAS) < under_tas);
        assert_true(bystander_slowdown(cached_machines[i], LOCK_QUEUE) - 1 < (under_tas - 1) / 10);
    }
    /* With no cache of its own, even a CE that only reads is in the way. */
    assert_true(bystander_slowdown("alliant-fx80", LOCK_TTAS) >
                bystander_slowdown("alliant-fx80", LOCK_BACKOFF));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_free_lock_costs_one_pass),
        cmocka_unit_test(spinners_delay_each_handover),
        cmocka_unit_test(each_algorithm_hands_over_in_its_own_way),
        cmocka_unit_test(a_lock_without_prices_costs_nothing),
        cmocka_unit_test(flat_memory_is_priced_by_the_word),
        cmocka_unit_test(waiting_follows_the_repairman_model),
        cmocka_unit_test(a_crowd_prefers_a_queue),
        cmocka_unit_test(a_quiet_lock_prefers_test_and_set),
        cmocka_unit_test(spinning_slows_a_bystander),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
