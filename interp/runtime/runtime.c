/* Views of all the censuses together. */
#include "interp/runtime/runtime.h"

static int64_t higher(int64_t a, int64_t b) {
    return a > b ? a : b;
}

Census total_census(const Runtime *runtime) {
    Census total = {0};
    for (size_t i = 0; i < runtime->census_count; i++) {
        const Census *census = runtime->censuses[i];
        total.created += census->created;
        total.live += census->live;
        total.available += census->available;
        total.searching += census->searching;
        total.processes_peak = higher(total.processes_peak, census->processes_peak);
        total.tasks_peak = higher(total.tasks_peak, census->tasks_peak);
    }
    return total;
}

Process *youngest_process(Runtime *runtime) {
    census_merge(&runtime->census, runtime->censuses + 1, runtime->census_count - 1);
    return runtime->census.youngest;
}
