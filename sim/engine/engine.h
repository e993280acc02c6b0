/* What an engine provides: time, and exclusion between CEs. sim/engine/ce.c calls these functions
 * on behalf of sim/ce.h, which describes those that have the same name there. */
#pragma once

#include "sim/engine/state.h"

typedef struct EngineOps {
    bool counts_cycles;
    bool runs_alone;
    double shortest_period_ns;

    /* For the supervisor. The first is called before the CEs are forked. The other two must work
     * even if the CEs were killed at an arbitrary instruction. */
    void (*start)(Sim *sim);
    Cycles (*time_reached)(const Sim *sim);
    const Cycles *(*spent)(const CeState *state); /* One number for each Activity. */

    Cycles (*now)(const Ce *ce);
    Cycles (*useful_cycles)(const Ce *ce, Cycles now);
    void (*begin_activity)(Ce *ce, Activity activity);
    Cycles (*cycles_until_yield)(const Ce *ce, bool solo);
    void (*yield)(Ce *ce);
    Cycles (*compute)(Ce *ce, Cycles cycles);

    void (*begin_ordered)(Ce *ce); /* These two are called only for the outermost operation. */
    void (*end_ordered)(Ce *ce);
    void (*begin_local)(Ce *ce); /* NULL if `runs_alone`. */
    void (*park)(Ce *ce, Activity activity, Cycles until);
    void (*wake)(const Ce *ce, CeState *target); /* The target is not active. */
} EngineOps;

/* Serves both `processes` and `single`, which is why they give the same results. */
extern const EngineOps simulated_engine;
extern const EngineOps native_engine;

/* For spinning.c. The first returns the time at which the CE is to go on, and charges nothing. The
 * second says that the CE is the earliest, so all that it has spent so far lies within the run. */
Cycles wait_spinning(Ce *ce, Cycles until);
void confirm_charges(Ce *ce);
