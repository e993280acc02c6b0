/* The reader of experiments and suites, and the planning of their points. None is run. */
#include "experiments/plan/experiment_file.h"
#include "experiments/plan/plan.h"
#include "tests/fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (may_leave_folder(data, size)) {
        return 0;
    }
    const char *path = save_input(data, size);
    Pool pool = {0};
    Suite suite = {0};
    Plan plan;
    Problem problem = {0};
    if (!experiment_file_read(&pool, path, &suite, &problem) ||
        !plan_create(&pool, &suite, "paisim sweep", &plan, &problem)) {
        require_refusal(&problem);
    }
    pool_free(&pool);
    return 0;
}
