/* The reader of experiments and suites, and the planning of their points. None is run. */
#include "experiments/plan/experiment_file.h"
#include "experiments/plan/plan.h"
#include "tests/fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = save_input(data, size);
    if (may_leave_folder(path)) {
        return 0;
    }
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
