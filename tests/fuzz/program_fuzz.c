/* Whole programs, run under a cycle limit on a host that has no files. */
#include <string.h>

#include "interp/run.h"
#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/lisp_rig.h"

enum {
    MAX_CALLS = 5000,    /* The cycle limit is the price of so many. */
    REPEATED_ONE_IN = 7, /* One input in so many is run twice. */
};

static void check(const RunRequest *request, const SimReport *report) {
    require(report->problem.status != STATUS_HOST, "a run has no internal error",
            report->problem.text);
    require(report->problem.status == STATUS_OK || report->problem.text[0] != '\0',
            "a failure has a message", "");
    require(report->cycles <= request->max_cycles, "a run keeps to its limit", "");
    for (int64_t id = 0; id < request->machine->hardware.processors; id++) {
        Cycles total = 0;
        for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
            require(report->spent[id][activity] >= 0, "no time is negative",
                    activity_names[activity]);
            total += report->spent[id][activity];
        }
        require(total == report->cycles, "a CE's times add up to the run's", "");
    }
}

static void check_repeats(const RunRequest *request, const SimReport *first) {
    RunResult again;
    run_program(request, &again);
    require(again.sim.cycles == first->cycles &&
                memcmp(again.sim.spent, first->spent, sizeof first->spent) == 0 &&
                strcmp(again.sim.problem.text, first->problem.text) == 0,
            "a second run ends in the same way", again.sim.problem.text);
    run_result_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const Machine *machine = small_machine(size);
    const RunRequest request = {.name = "input.scm",
                                .text = (const char *)data,
                                .text_length = size,
                                .machine = machine,
                                .engine = ENGINE_SINGLE,
                                .max_cycles = MAX_CALLS * machine->cost_call,
                                .input_fd = -1,
                                .output_fd = -1,
                                .error_fd = -1,
                                .host_stub = &empty_host};
    RunResult result;
    run_program(&request, &result);
    check(&request, &result.sim);
    if (size % REPEATED_ONE_IN == 0) {
        check_repeats(&request, &result.sim);
    }
    run_result_free(&result);
    return 0;
}
