/* Feeds the charts whose horizontal axis is the time of one run. */
#pragma once

#include "plots/data/history.h"
#include "support/buffer.h"

void timeline_feed(Buffer *script, const History *history);
void runnable_feed(Buffer *script, const History *history);

/* The program, the machine and its CEs. */
void over_time_append_caption(Buffer *out, const History *history);
