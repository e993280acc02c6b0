/* The machine reader. A machine that it accepts must come back unchanged from a trace's header. */
#include "interp/config/machine_file.h"
#include "tests/fuzz/support/fuzz.h"

static void check_round_trip(const Machine *machine) {
    json_t *saved = machine_to_json(machine);
    Machine copy;
    Problem problem = {0};
    require(machine_from_json(saved, "header", &copy, &problem) && machine_check(&copy, &problem),
            "a saved machine loads", problem.text);
    json_t *saved_again = machine_to_json(&copy);
    require(json_equal(saved, saved_again), "a saved machine loads unchanged", "");
    json_decref(saved);
    json_decref(saved_again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (may_leave_folder(data, size)) {
        return 0;
    }
    const char *path = save_input(data, size);
    Machine machine;
    Problem problem = {0};
    if (machine_load(path, &machine, &problem) && machine_check(&machine, &problem)) {
        check_round_trip(&machine);
    } else {
        require_refusal(&problem);
    }
    return 0;
}
