/* Runs in which a function, not the clocks, says which CE acts next. The CEs then act one after
 * another in time too, so traces stay in order, but cycle counts mean nothing. */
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
    /* Called by the CE that has the turn, whenever it would wait for it. Returns one of `able`. */
    uint32_t (*choose)(void *self, Ce *caller, const CeSet *able);
    void *self;
    Cycles longest_turn; /* A CE that touches nothing shared still waits for its turn this often. */
} TurnChooser;

/* Call it before sim_run, for a simulated engine. */
void sim_set_turn_chooser(Sim *sim, TurnChooser chooser);
