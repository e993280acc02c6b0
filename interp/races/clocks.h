/* Vector clocks that share their memory.
 *
 * A *chain* is a series of accesses, each ordered before the next. An *epoch* is a stretch of one
 * chain. A clock says, for each chain, the latest epoch that is ordered before its holder.
 *
 * A clock is a tree over the chains' numbers, and is never changed. A new clock copies only the
 * nodes that differ, so making a process costs a few nodes however many others there are. */
#pragma once

#include "interp/races/store.h"

typedef uint32_t Clock; /* Its root in the store. 0 knows of nothing. */

typedef struct {
    uint32_t chain; /* From 1, or 0 for no epoch. */
    uint32_t time;  /* From 1. */
} Epoch;

enum {
    CLOCK_BITS = 3,
    CLOCK_WIDTH = 1 << CLOCK_BITS,
};

typedef struct {
    uint32_t parts[CLOCK_WIDTH]; /* Times in a leaf. Otherwise nodes, of any lower `shift`. */
    uint32_t shift;              /* Each part covers 2^shift chains. */
    Epoch stamp;                 /* A clock that knows this epoch knows all that the node does. */
} ClockNode;

static inline bool clock_knows(const Store *nodes, Clock clock, Epoch epoch) {
    uint32_t chain = epoch.chain;
    while (clock != 0) {
        const ClockNode *node = (const ClockNode *)nodes->items + clock;
        if (chain >> node->shift >= CLOCK_WIDTH) {
            return false;
        }
        if (node->shift == 0) {
            return node->parts[chain] >= epoch.time;
        }
        clock = node->parts[chain >> node->shift];
        chain &= (1U << node->shift) - 1;
    }
    return false;
}

/* What is known at the end of `epoch` by its owner, whose clock this is. */
Clock clock_with(Store *nodes, Clock clock, Epoch epoch);

/* All that either knows. */
Clock clock_merge(Store *nodes, Clock first, Clock second);

void clock_mark(Store *nodes, Clock clock);
