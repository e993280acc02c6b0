/* What must hold for every row of sim/config/hardware_keys.def. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>

#include "interp/config/machine_file.h"
#include "interp/config/machine_keys.h"

static bool put_number(const MachineKey *key, double number, Machine *machine) {
    char text[64];
    snprintf(text, sizeof text, "%.17g", number);
    return machine_key_put(key, text, machine);
}

static void assert_survives_json(const Machine *machine) {
    json_t *first = machine_to_json(machine);
    Machine copy;
    Problem problem;
    if (!machine_from_json(first, "test", &copy, &problem)) {
        fail_msg("%s", problem.text);
    }
    json_t *second = machine_to_json(&copy);
    assert_true(json_equal(first, second));
    json_decref(first);
    json_decref(second);
}

static void every_default_is_allowed(void **state) {
    (void)state;
    assert_survives_json(&machine_defaults);
}

static void every_key_is_found_by_its_name(void **state) {
    (void)state;
    for (size_t i = 0; i < machine_key_count; i++) {
        assert_ptr_equal(machine_key_find(machine_keys[i].name), &machine_keys[i]);
    }
}

static void every_range_includes_its_ends_and_no_more(void **state) {
    (void)state;
    Machine machine = machine_defaults;
    for (size_t i = 0; i < machine_key_count; i++) {
        const MachineKey *key = &machine_keys[i];
        if (key->type == KEY_INTEGER || key->type == KEY_REAL) {
            assert_true(put_number(key, key->minimum, &machine));
            assert_true(put_number(key, key->maximum, &machine));
            assert_false(put_number(key, key->minimum - 1, &machine));
            assert_false(put_number(key, key->maximum + 1, &machine));
        }
    }
    assert_int_equal(machine.hardware.processors, MAX_CES);
    assert_int_equal(machine.heap_max_bytes, MAX_HEAP_BYTES);
    assert_survives_json(&machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_default_is_allowed),
        cmocka_unit_test(every_key_is_found_by_its_name),
        cmocka_unit_test(every_range_includes_its_ends_and_no_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
