/* What concerns all the workers together. */
#include "interp/runtime/runtime.h"

#include "interp/vm/line_meter.h"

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

void use_line_meter(Runtime *runtime, LineMeter *meter) {
    runtime->world.line_meter = meter;
    for (int64_t id = 0; id < runtime->world.machine->hardware.processors; id++) {
        runtime->workers[id]->vm.line = &meter->root;
    }
}
