/* A server that CEs use too often for each request to be timed. A CE reports all the service that
 * it had in a stretch of time, and waits in proportion to the queue that other CEs kept there.
 * server.h explains how that queue is known. */
#pragma once

#include "sim/ce.h"
#include "sim/memory/server.h"

/* The load from a CE that has run too far ahead for the server's windows. */
typedef struct {
    Cycles from;
    Cycles until;
    double residence;
} LoadAhead;

/* A zeroed one has had no load. */
typedef struct {
    Server server;
    Cycles ahead_until; /* When the last of `ahead` ends. */
    LoadAhead ahead[MAX_CES];
} SteadyLoad;

/* The arrival of this CE at a server at the time `now`. */
Arrival steady_arrival(const Ce *ce, uint32_t window_shift, Cycles now);

/* How many requests of other CEs an arriving one finds. */
double steady_queue_length(const SteadyLoad *load, const Ce *ce, const Arrival *arrival);

/* Notes that the CE spent `residence` cycles at the server, between its arrival and its clock. */
void steady_add_load(SteadyLoad *load, const Ce *ce, const Arrival *arrival, double residence);
