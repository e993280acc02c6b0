/* The reader of experiments and suites, and the planning of their points. None is run. */
#include "experiments/plan/experiment_file.h"
#include "experiments/plan/plan.h"
#include "tests/fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = save_input(data, size);
    if (may_leave_folder(path)) {
        return 0;
    }
    Study study = {0};
    Plan plan = {0};
    Problem problem = {0};
    if (!experiment_file_read(path, &study, &problem) ||
        !plan_create(&study, "paisim sweep", &plan, &problem)) {
        require_refusal(&problem);
    }
    plan_free(&plan);
    study_free(&study);
    return 0;
}
