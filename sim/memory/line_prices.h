/* What accesses to one line cost when no other request is in the way. The estimates of the
 * runtime's locks are built from these. Private to sim/. */
#pragma once

#include "sim/engine/state.h"

typedef struct {
    Cycles load;    /* Of a line that its holder has changed. */
    Cycles reload;  /* Of a line that its holder has only read. */
    Cycles store;   /* To a line that its holder has changed. */
    Cycles atomic;  /* A read-modify-write of such a line. */
    Cycles upgrade; /* A read-modify-write of a line that its holder has only read. */
} LinePrices;

static inline LinePrices uniform_prices(Cycles access, Cycles update) {
    return (LinePrices){access, access, access, update, update};
}

/* line_prices, on a machine where it matters who has the line. */
LinePrices prices_of_copies(const Sim *sim, uint32_t user, uint32_t holder, uint32_t maker);

/* For the CE `user`, when `holder` used the line last and its home is the node of `maker`. */
static inline LinePrices line_prices(const Sim *sim, uint32_t user, uint32_t holder,
                                     uint32_t maker) {
    return sim->has_one_copy
               ? uniform_prices(sim->reference_cycles, sim->hardware.memory_test_and_set)
               : prices_of_copies(sim, user, holder, maker);
}

/* The mean over all pairs of CEs, for a line of the first node. For `upgrade` all CEs have read the
 * line, so it waits for the farthest. */
LinePrices line_prices_mean(const Sim *sim);
