/* Lets a function, instead of the clocks, say which CE acts next. `paisim explore` uses this to
 * try many orders of one program. Each CE's clock is moved up when it is chosen, so that traces
 * stay in order of time, but cycle counts then mean nothing. */
#pragma once

#include "sim/ce.h"

typedef struct {
    uint64_t words[MAX_CES / 64];
} CeSet;

static inline bool ce_set_has(const CeSet *set, uint32_t id) {
    return (set->words[id / 64] >> id % 64 & 1) != 0;
}

static inline void ce_set_add(CeSet *set, uint32_t id) {
    set->words[id / 64] |= UINT64_C(1) << id % 64;
}

typedef struct {
    /* Called by the CE that has the turn, whenever it would wait for the turn. Returns one of
     * `able`, the CEs that are not parked. */
    uint32_t (*choose)(void *self, Ce *caller, const CeSet *able);
    void *self;
    Cycles longest_turn; /* A CE must yield this long after its last ordered operation. */
} TurnChooser;

/* Call it before sim_run, for a simulated engine. */
void sim_set_turn_chooser(Sim *sim, TurnChooser chooser);
