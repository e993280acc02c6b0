/* Keeps the CEs' OS processes on one host core under the `processes` engine. Only one of them
 * can run at a time, and waking the next costs several times less on the same core than on
 * another. They move together when that core is busy with other work. This is only advice to the
 * host: it may fail, and it changes no result. */
#pragma once

#include "sim/supervisor/children.h"

typedef struct {
    int core;
    int64_t checked_at_ns;
    int64_t used_ns; /* The children's processor time at the last check. */
} HostCore;

void host_core_choose(HostCore *home, const Children *children);

/* Call now and then, just after sleeping. */
void host_core_review(HostCore *home, const Children *children);
