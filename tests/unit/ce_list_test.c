/* Lists of CE counts, such as "1,2,4-6". */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "experiments/plan/ce_list.h"
#include "support/memory.h"

static void numbers_and_ranges_come_in_any_order(void **state) {
    (void)state;
    CeList list;
    Problem problem;
    assert_true(ce_list_parse("256, 4-6,1,5", &list, &problem));
    const CeList expected = {{[1] = true, [4] = true, [5] = true, [6] = true, [256] = true}};
    assert_memory_equal(&list, &expected, sizeof list);
}

static void anything_else_is_refused(void **state) {
    (void)state;
    const char *const mistakes[] = {
        "",   "0",    "257", "8-1", "1-",  "-4",   "1,",
        ",1", "1--4", "1 2", "two", "1.5", "1..8", "1-99999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        CeList list;
        Problem problem;
        assert_false(ce_list_parse(mistakes[i], &list, &problem));
        assert_int_equal(problem.status, STATUS_USAGE);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_and_ranges_come_in_any_order),
        cmocka_unit_test(anything_else_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
