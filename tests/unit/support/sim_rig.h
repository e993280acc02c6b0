/* Runs small C programs on a machine. CEs must not call cmocka: they leave notes in the arena. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sim/sim.h"

enum {
    RIG_NOTE_BYTES = 1 << 20
};

/* Set `hardware`, `engine` and perhaps `max_cycles` and `job`; the rest starts zeroed. */
typedef struct {
    Hardware hardware;
    Engine engine;
    Cycles step_cycles;
    Cycles max_cycles; /* 0 for no limit. */
    const BackgroundJob *job;

    Sim *sim;
    void *notes; /* RIG_NOTE_BYTES of zeros, and the program's argument. */
    SimReport report;
} Rig;

/* Every price is zero. */
Hardware rig_hardware(int64_t ces);

/* Also asserts that each CE's activities add up, and that no child is left. */
void rig_run(Rig *rig, CeProgram program);
void rig_free(Rig *rig);

_Noreturn void park_for_good(Ce *ce);

/* The last CE to call this ends the run. `finished` counts them. */
_Noreturn void finish_together(Ce *ce, uint32_t *finished, uint32_t ce_count);
