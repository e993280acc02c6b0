#include <sched.h>

#include "tests/unit/support/sim_rig.h"

enum {
    CES = 4,
    ROUNDS = 500
};

typedef struct {
    uint32_t finished;
    uint32_t count;
} Notes;

static void count_slowly(Ce *ce, void *argument) {
    Notes *notes = argument;
    for (int round = 0; round < ROUNDS; round++) {
        ce_begin_ordered(ce);
        const uint32_t count = notes->count;
        if (round % 50 == 0) {
            sched_yield();
        }
        notes->count = count + 1;
        ce_end_ordered(ce);
    }
    finish_together(ce, &notes->finished, CES);
}

static void take_turns_by_waking(Ce *ce, void *argument) {
    Notes *notes = argument;
    for (int round = 0; round < ROUNDS; round++) {
        ce_begin_ordered(ce);
        while (notes->count % CES != ce->id) {
            ce_park(ce, ACTIVITY_IDLE, CYCLES_NEVER);
        }
        ce_wake(ce, sim_ce(ce->sim, ++notes->count % CES));
        ce_end_ordered(ce);
    }
    finish_together(ce, &notes->finished, CES);
}

static void expect_full_count(CeProgram program) {
    Rig rig = {.hardware = rig_hardware(CES), .engine = ENGINE_NATIVE};
    rig_run(&rig, program);
    assert_int_equal(rig.report.problem.status, STATUS_OK);
    assert_int_equal(((Notes *)rig.notes)->count, CES * ROUNDS);
    rig_free(&rig);
}

static void ordered_operations_exclude_each_other(void **state) {
    (void)state;
    expect_full_count(count_slowly);
}

static void no_wake_is_lost(void **state) {
    (void)state;
    expect_full_count(take_turns_by_waking);
}

static void compute_and_stop(Ce *ce, void *argument) {
    (void)argument;
    while (ce->id != 0) {
        ce_compute(ce, INT64_MAX);
    }
    for (Cycles left = 3000000; left > 0;) {
        left -= ce_compute(ce, left);
    }
    ce_begin_ordered(ce);
    ce_park(ce, ACTIVITY_GC, ce_now(ce) + 2000000);
    ce_stop(ce, NULL);
}

static void time_is_measured_and_busy_ces_are_stopped(void **state) {
    (void)state;
    Rig rig = {.hardware = rig_hardware(2), .engine = ENGINE_NATIVE};
    rig_run(&rig, compute_and_stop);
    assert_int_equal(rig.report.problem.status, STATUS_OK);
    assert_true(rig.report.cycles >= 5000000);
    assert_true(rig.report.spent[0][ACTIVITY_WORK] >= 3000000);
    assert_true(rig.report.spent[0][ACTIVITY_GC] > 0);
    assert_int_equal(rig.report.spent[1][ACTIVITY_WORK], rig.report.cycles);
    rig_free(&rig);
}

static void spin(Ce *ce, void *argument) {
    (void)argument;
    for (;;) {
        ce_yield(ce);
    }
}

static void the_limit_applies_to_the_wall_clock(void **state) {
    (void)state;
    Rig rig = {.hardware = rig_hardware(2), .engine = ENGINE_NATIVE, .max_cycles = 1000};
    rig_run(&rig, spin);
    assert_int_equal(rig.report.problem.status, STATUS_LIMIT);
    assert_int_equal(rig.report.cycles, 1000);
    rig_free(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordered_operations_exclude_each_other),
        cmocka_unit_test(no_wake_is_lost),
        cmocka_unit_test(time_is_measured_and_busy_ces_are_stopped),
        cmocka_unit_test(the_limit_applies_to_the_wall_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
