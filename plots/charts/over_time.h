/* The charts whose horizontal axis is the time of one run. Each `feed` function appends the
 * variables and data blocks that its script in plots/gnuplot reads. */
#pragma once

#include "plots/data/history.h"
#include "support/buffer.h"

void timeline_feed(Buffer *script, const History *history);
void runnable_feed(Buffer *script, const History *history);

/* The program, the machine and its CEs. */
void over_time_append_caption(Buffer *out, const History *history);
