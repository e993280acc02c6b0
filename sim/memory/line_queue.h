/* An exact queue for a cache line, or for a node's memory. Private to sim/. A request is these
 * three calls in order, with its effect between the last two. */
#pragma once

#include "sim/engine/state.h"

/* A CE can wait in a queue only in an outermost ordered operation, and when time sets the order. */
bool line_queue_is_usable(const Ce *ce);

/* Waits until no other CE is being served for `key`. Returns the wait, charged as `activity`. */
Cycles line_queue_enter(Ce *ce, uint64_t key, Activity activity);

/* Lets the time of the service pass. Other CEs act meanwhile, and may still hit their copies. */
void line_queue_serve(Ce *ce, Cycles cycles);

void line_queue_leave(Ce *ce);
