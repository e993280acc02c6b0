/* Stopping the world to collect. Every CE comes to a poll and waits, but for those whose process is
 * blocked on the host's input, which hold nothing that could move. Then the last to arrive traces
 * alone, or all share the tracing, as `heap.collector` says. */
#pragma once

#include "interp/collector/sharing.h"

typedef struct Collection {
    bool summoned; /* The other CEs have been interrupted. */
    uint32_t arrived;
    bool under_way; /* All have arrived. */
    Cycles start;
    Sharing sharing; /* For the parallel collector. */
} Collection;

/* In an outermost ordered operation, with the running process's state all in its record: takes part
 * in the collection that is wanted, if one is. Anything may have changed when it returns. */
void join_collection(Worker *worker);
