/* The child OS processes of a sweep finish every job once, even when one of them is killed. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <signal.h>

#include "support/jobs.h"

enum {
    JOB_COUNT = 9,
    KILLED_JOB = 4,
    LOST = -1,
};

static json_t *square(void *context, size_t job) {
    (void)context;
    if (job == KILLED_JOB) {
        raise(SIGKILL);
    }
    return json_pack("{si}", "square", (int)(job * job));
}

static bool keep(void *context, size_t job, json_t *answer, const Problem *loss) {
    json_int_t *answers = context;
    if (answer == NULL) {
        assert_int_equal(loss->status, STATUS_HOST);
    }
    answers[job] += answer != NULL ? json_integer_value(json_object_get(answer, "square")) : LOST;
    json_decref(answer);
    return true;
}

static void each_job_finishes_once_even_if_a_child_is_killed(void **state) {
    (void)state;
    const json_int_t expected[JOB_COUNT] = {0, 1, 4, 9, LOST, 25, 36, 49, 64};
    for (size_t limit = 1; limit <= 16; limit *= 4) {
        json_int_t answers[JOB_COUNT] = {0};
        jobs_run(&(Jobs){JOB_COUNT, answers, square, keep}, limit);
        assert_memory_equal(answers, expected, sizeof expected);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_job_finishes_once_even_if_a_child_is_killed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
