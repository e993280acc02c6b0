/* The reader of experiments and suites, and the planning of their points. None is run. */
#include "experiments/plan/experiment_file.h"
#include "experiments/plan/plan.h"
#include "tests/fuzz/support/fuzz.h"

/* Stands in for the command line, which supplies what an experiment leaves out. */
static bool plan_with_defaults(Pool *pool, Suite *suite, Problem *problem) {
    FOR_EACH(experiment, suite->experiments) {
        if (experiment->machines.count == 0) {
            LIST_ADD(pool, experiment->machines, "ideal");
        }
        if (experiment->seeds.count == 0) {
            LIST_ADD(pool, experiment->seeds, 0);
        }
    }
    Plan plan;
    return plan_create(pool, suite, "paisim sweep", &plan, problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (may_leave_folder(data, size)) {
        return 0;
    }
    const char *path = save_input(data, size);
    Pool pool = {0};
    Suite suite = {0};
    Problem problem = {0};
    if (!experiment_file_read(&pool, path, &suite, &problem) ||
        !plan_with_defaults(&pool, &suite, &problem)) {
        require_refusal(&problem);
    }
    pool_free(&pool);
    return 0;
}
