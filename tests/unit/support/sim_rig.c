#include "tests/unit/support/sim_rig.h"

#include <sys/wait.h>

Hardware rig_hardware(int64_t ces) {
    return (Hardware){.processors = ces, .cycle_ns = 1, .quantum = 200, .solo_percent = 2};
}

void rig_run(Rig *rig, CeProgram program) {
    const SimOptions options = {
        .hardware = &rig->hardware,
        .step_cycles = rig->step_cycles,
        .engine = rig->engine,
        .max_cycles = rig->max_cycles > 0 ? rig->max_cycles : CYCLES_NEVER,
        .region_bytes = RIG_NOTE_BYTES,
        .pool_bytes = 64 << 20,
    };
    Problem problem;
    rig->sim = sim_create(&options, &problem);
    assert_non_null(rig->sim);
    rig->notes = arena_reserve(sim_arena(rig->sim), RIG_NOTE_BYTES);
    assert_true(arena_commit(sim_arena(rig->sim), rig->notes, RIG_NOTE_BYTES, &problem));

    sim_run(rig->sim, program, rig->notes, rig->job, &rig->report);

    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
    for (int64_t id = 0; id < rig->hardware.processors; id++) {
        Cycles sum = 0;
        for (int activity = 0; activity < ACTIVITY_COUNT; activity++) {
            assert_true(rig->report.spent[id][activity] >= 0);
            sum += rig->report.spent[id][activity];
        }
        assert_int_equal(sum, rig->report.cycles);
    }
}

void rig_free(Rig *rig) {
    sim_destroy(rig->sim);
}

void park_for_good(Ce *ce) {
    if (ce->ordered_depth == 0) {
        ce_begin_ordered(ce);
    }
    for (;;) {
        ce_park(ce, ACTIVITY_IDLE, CYCLES_NEVER);
    }
}

void finish_together(Ce *ce, uint32_t *finished, uint32_t ce_count) {
    ce_begin_ordered(ce);
    if (++*finished == ce_count) {
        ce_stop(ce, NULL);
    }
    park_for_good(ce);
}
