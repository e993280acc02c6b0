/* Simulated time, on both simulated engines. */
#include <string.h>

#include "tests/unit/support/sim_rig.h"

static Engine engine;

static Rig rig_of(int64_t ces) {
    return (Rig){.hardware = rig_hardware(ces), .engine = engine};
}

enum {
    CROWD = 37,
    ROUNDS = 100
};

typedef struct {
    uint32_t finished;
    uint32_t count;
    uint64_t racy;
    SimLock lock;
    struct {
        Cycles time;
        uint64_t ce;
        uint64_t racy;
    } entries[CROWD * ROUNDS];
} Log;

static void race_and_log(Ce *ce, void *argument) {
    Log *log = argument;
    uint64_t random = ce->id;
    for (int round = 0; round < ROUNDS; round++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        log->racy = log->racy * 31 + ce->id;
        ce_charge(ce, ACTIVITY_WORK, 1 + (Cycles)(random >> 56));
        if (ce_cycles_until_yield(ce, round % 2 == 0) < 0) {
            ce_yield(ce);
        }
        ce_compute(ce, (Cycles)(random >> 40) % 500);
        atomic_store(&ce->interrupted, false);
        ce_begin_ordered(ce);
        if (round % 7 == 0) {
            ce_park(ce, ACTIVITY_IDLE, ce->clock + 3000);
        }
        log->entries[log->count].time = ce->clock;
        log->entries[log->count].ce = ce->id;
        log->entries[log->count++].racy = log->racy;
        ce_pass_lock(ce, &log->lock, 3);
        ce_interrupt(ce, sim_ce(ce->sim, (uint32_t)(random >> 32) % CROWD));
        ce_end_ordered(ce);
    }
    finish_together(ce, &log->finished, CROWD);
}

static void a_racy_program_is_ordered_and_agrees_with_single(void **state) {
    (void)state;
    Rig rig = rig_of(CROWD);
    rig.hardware.memory_test_and_set = 2;
    Rig reference = rig;
    reference.engine = ENGINE_SINGLE;
    rig_run(&rig, race_and_log);
    rig_run(&reference, race_and_log);
    const Log *log = rig.notes;
    assert_int_equal(log->count, CROWD * ROUNDS);
    for (uint32_t i = 1; i < log->count; i++) {
        assert_true(log->entries[i - 1].time <= log->entries[i].time);
    }
    assert_memory_equal(log, reference.notes, sizeof *log);
    assert_memory_equal(rig.report.spent, reference.report.spent, sizeof rig.report.spent);
    rig_free(&rig);
    rig_free(&reference);
}

static void log_at_one_time(Ce *ce, void *argument) {
    Log *log = argument;
    ce_compute(ce, 1000 * (MAX_CES - (Cycles)ce->id));
    ce_charge(ce, ACTIVITY_WORK, 1000 * (Cycles)ce->id);
    ce_begin_ordered(ce);
    log->entries[log->count++].ce = ce->id;
    ce_end_ordered(ce);
    finish_together(ce, &log->finished, MAX_CES);
}

static void ties_go_to_the_lower_ce(void **state) {
    (void)state;
    Rig rig = rig_of(MAX_CES);
    rig_run(&rig, log_at_one_time);
    const Log *log = rig.notes;
    for (uint32_t id = 0; id < MAX_CES; id++) {
        assert_int_equal(log->entries[id].ce, id);
    }
    rig_free(&rig);
}

static void wait_in_every_way(Ce *ce, void *argument) {
    Cycles *notes = argument;
    if (ce->id == 0) {
        ce_charge(ce, ACTIVITY_WORK, 500);
        ce_begin_ordered(ce);
        ce_wake(ce, sim_ce(ce->sim, 1));
        ce_wake(ce, sim_ce(ce->sim, 3));
        ce_interrupt(ce, sim_ce(ce->sim, 4));
        ce_end_ordered(ce);
        ce_charge(ce, ACTIVITY_WORK, 9500);
        ce_stop(ce, NULL);
    }
    if (ce->id <= 2) {
        ce_begin_ordered(ce);
        ce_park(ce, ACTIVITY_GC, ce->id == 1 ? CYCLES_NEVER : 300);
        notes[ce->id] = ce->clock;
    } else {
        notes[ce->id] = ce_compute(ce, ce->id == 5 ? INT64_MAX : 2000);
    }
    park_for_good(ce);
}

static void waits_end_by_wake_time_or_interrupt(void **state) {
    (void)state;
    Rig rig = rig_of(6);
    rig_run(&rig, wait_in_every_way);
    const Cycles expected[] = {0, 500, 300, 2000, 500, 0};
    assert_memory_equal(rig.notes, expected, sizeof expected);
    assert_int_equal(rig.report.cycles, 10000);
    assert_int_equal(rig.report.spent[1][ACTIVITY_GC], 500);
    assert_int_equal(rig.report.spent[1][ACTIVITY_IDLE], 9500);
    assert_int_equal(rig.report.spent[5][ACTIVITY_WORK], 10000);
    rig_free(&rig);
}

static void note_allowances(Ce *ce, void *argument) {
    Cycles *notes = argument;
    if (ce->id == 1) {
        ce_compute(ce, 100000);
        park_for_good(ce);
    }
    ce_charge(ce, ACTIVITY_WORK, 50000);
    notes[0] = ce_cycles_until_yield(ce, false);
    ce_yield(ce);
    notes[1] = ce_cycles_until_yield(ce, false);
    notes[2] = ce_cycles_until_yield(ce, true);
    ce_begin_ordered(ce);
    ce_end_ordered(ce);
    notes[3] = ce_cycles_until_yield(ce, true);
    ce_charge(ce, ACTIVITY_WORK, 60000);
    notes[4] = ce_settled_time(ce);
    ce_yield(ce);
    notes[5] = ce_cycles_until_yield(ce, false);
    ce_stop(ce, NULL);
}

static void the_allowance_follows_the_earliest_other_ce(void **state) {
    (void)state;
    Rig rig = rig_of(2);
    rig.max_cycles = 1000000;
    rig_run(&rig, note_allowances);
    const Cycles expected[] = {-49800, 50200, 51000, 50200, 100000, 890000};
    assert_memory_equal(rig.notes, expected, sizeof expected);
    rig_free(&rig);
}

static void run_ahead_of_the_end(Ce *ce, void *argument) {
    (void)argument;
    if (ce->id == 0) {
        ce_charge(ce, ACTIVITY_WORK, 1000);
        ce_stop(ce, &(Problem){STATUS_PROGRAM, "oops"});
    }
    ce_charge(ce, ACTIVITY_OVERHEAD, 600);
    ce_yield(ce);
    ce_charge(ce, ACTIVITY_WORK, 3000);
    ce_charge(ce, ACTIVITY_MEMORY, 1000);
    park_for_good(ce);
}

static void only_recent_charges_are_clipped(void **state) {
    (void)state;
    Rig rig = rig_of(2);
    rig_run(&rig, run_ahead_of_the_end);
    const Cycles expected[ACTIVITY_COUNT] = {300, 600, 100};
    assert_memory_equal(rig.report.spent[1], expected, sizeof expected);
    assert_int_equal(rig.report.problem.status, STATUS_PROGRAM);
    assert_string_equal(rig.report.problem.text, "oops");
    rig_free(&rig);
}

static void compute_for_ever(Ce *ce, void *argument) {
    (void)argument;
    for (;;) {
        ce_compute(ce, INT64_MAX);
    }
}

static void stay_in_an_operation(Ce *ce, void *argument) {
    (void)argument;
    ce_begin_ordered(ce);
    for (;;) {
        ce_charge(ce, ACTIVITY_WORK, ce_cycles_until_yield(ce, false) + 1);
        ce_yield(ce);
    }
}

static void expect_end(CeProgram program, Cycles max_cycles, Status status, Cycles cycles) {
    Rig rig = rig_of(3);
    rig.max_cycles = max_cycles;
    rig_run(&rig, program);
    assert_int_equal(rig.report.problem.status, status);
    assert_int_equal(rig.report.cycles, cycles);
    rig_free(&rig);
}

static void limits_end_the_run(void **state) {
    (void)state;
    expect_end(compute_for_ever, 777, STATUS_LIMIT, 777);
    expect_end(compute_for_ever, 0, STATUS_LIMIT, (INT64_C(1) << 53) - 1);
    expect_end(stay_in_an_operation, 777, STATUS_LIMIT, 777);
    expect_end(run_ahead_of_the_end, 999, STATUS_LIMIT, 999);
    expect_end(run_ahead_of_the_end, 1000, STATUS_PROGRAM, 1000);
}

static int use_single(void **state) {
    (void)state;
    engine = ENGINE_SINGLE;
    return 0;
}

static int use_processes(void **state) {
    (void)state;
    engine = ENGINE_PROCESSES;
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_racy_program_is_ordered_and_agrees_with_single),
        cmocka_unit_test(ties_go_to_the_lower_ce),
        cmocka_unit_test(waits_end_by_wake_time_or_interrupt),
        cmocka_unit_test(the_allowance_follows_the_earliest_other_ce),
        cmocka_unit_test(only_recent_charges_are_clipped),
        cmocka_unit_test(limits_end_the_run),
    };
    const int failures = cmocka_run_group_tests_name("single", tests, use_single, NULL);
    return failures + cmocka_run_group_tests_name("processes", tests, use_processes, NULL);
}
