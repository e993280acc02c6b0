/* The prices of locks, flags and memory. */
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
    SimFlag flag;
    Cycles results[CES];
    Cycles clocks[CES];
} Notes;

static Rig priced_rig(void) {
    Rig rig = {.machine = rig_machine(CES), .engine = ENGINE_SINGLE};
    rig.machine.memory_test_and_set = TEST_AND_SET;
    rig.machine.memory_latency = LATENCY;
    return rig;
}

static _Noreturn void pass_lock(Ce *ce, Notes *notes, Cycles hold) {
    notes->results[ce->id] = ce_pass_lock(ce, &notes->lock, hold);
    ce_end(ce);
    finish_together(ce, &notes->finished, CES);
}

static void pass_apart(Ce *ce, void *argument) {
    ce_charge(ce, ACTIVITY_WORK, PASS * (Cycles)ce->id);
    ce_begin(ce);
    pass_lock(ce, argument, HOLD);
}

static void pass_at_once(Ce *ce, void *argument) {
    ce_begin(ce);
    pass_lock(ce, argument, HOLD);
}

static void pass_out_of_order(Ce *ce, void *argument) {
    ce_begin(ce);
    ce_charge(ce, ACTIVITY_WORK, CES - (Cycles)ce->id);
    pass_lock(ce, argument, 0);
}

static void a_free_lock_costs_one_pass(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, pass_apart);
    assert_int_equal(rig.report.cycles, CES * PASS);
    assert_int_equal(rig.report.lock_passes, CES);
    assert_int_equal(rig.report.lock_wait_cycles, 0);
    assert_int_equal(rig.report.spent[2][ACTIVITY_MEMORY], TEST_AND_SET + LATENCY);
    assert_int_equal(rig.report.spent[2][ACTIVITY_OVERHEAD], HOLD);
    rig_free(&rig);
}

static void spinners_delay_each_handover(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, pass_at_once);
    const Cycles expected[CES] = {0, PASS + TEST_AND_SET, 2 * PASS + 3 * TEST_AND_SET,
                                  3 * PASS + 6 * TEST_AND_SET};
    assert_memory_equal(((Notes *)rig.notes)->results, expected, sizeof expected);
    assert_int_equal(rig.report.spent[3][ACTIVITY_SPIN], expected[3]);
    rig_free(&rig);
}

static void a_lock_without_prices_costs_nothing(void **state) {
    (void)state;
    Rig rig = {.machine = rig_machine(CES), .engine = ENGINE_SINGLE};
    rig_run(&rig, pass_out_of_order);
    assert_int_equal(rig.report.lock_wait_cycles, 0);
    assert_int_equal(rig.report.cycles, CES);
    rig_free(&rig);
}

static void set_one_flag(Ce *ce, void *argument) {
    Notes *notes = argument;
    ce_begin(ce);
    if (ce->id == 2) {
        ce_clear_flag(ce, &notes->flag);
    } else {
        notes->results[ce->id] = ce_test_and_set(ce, &notes->flag);
    }
    notes->clocks[ce->id] = ce->clock;
    ce_end(ce);
    finish_together(ce, &notes->finished, CES);
}

static void operations_on_a_flag_queue(void **state) {
    (void)state;
    Rig rig = priced_rig();
    rig_run(&rig, set_one_flag);
    const Notes *notes = rig.notes;
    const Cycles results[CES] = {false, true, 0, false};
    const Cycles clocks[CES] = {5, 10, 12, 17};
    assert_memory_equal(notes->results, results, sizeof results);
    assert_memory_equal(notes->clocks, clocks, sizeof clocks);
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
    assert_false(memory_is_watched(&rig.machine));
    rig.machine.quantum = 0;
    assert_true(memory_is_watched(&rig.machine));
    rig_run(&rig, access_memory);
    assert_int_equal(rig.report.spent[0][ACTIVITY_MEMORY], CES * LATENCY);
    rig_free(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_free_lock_costs_one_pass),
        cmocka_unit_test(spinners_delay_each_handover),
        cmocka_unit_test(a_lock_without_prices_costs_nothing),
        cmocka_unit_test(operations_on_a_flag_queue),
        cmocka_unit_test(flat_memory_is_priced_by_the_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
