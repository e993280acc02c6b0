/* Places the CEs' OS processes on the host's cores under the `processes` engine. Only one of them
 * has the turn at a time, so what matters is the cost of a hand-off. There are two placements:
 *
 * - Gathered. All are on one core and wait asleep, since waking a process costs several times less
 *   on the same core than on another. They move together when that core is busy with other work.
 * - Spread. Each has a core of its own and waits by spinning, which is faster still. It uses up
 *   those cores, so it lasts only while it gives more hand-offs a second than being gathered did.
 *
 * Either way they run under SCHED_BATCH, so that a woken one does not preempt its waker. All this
 * is only advice to the host: it may fail, and it changes no result. */
#pragma once

#include "sim/supervisor/children.h"

enum {
    NO_HOST_CORE = -1
};

typedef struct {
    int core;             /* Where they are gathered, or NO_HOST_CORE. */
    double gathered_rate; /* Hand-offs per second, just before they were last spread. */
    uint32_t patience;    /* How many reviews to let pass if spreading fails again. */
    uint32_t reviews_to_pass;

    /* As of the last review. */
    int64_t reviewed_at_ns;
    int64_t used_ns; /* The children's processor time. */
    uint64_t handoffs;
} HostCores;

void host_cores_choose(HostCores *cores, const Children *children);

/* Call now and then, just after sleeping. */
void host_cores_review(HostCores *cores, const Children *children);
