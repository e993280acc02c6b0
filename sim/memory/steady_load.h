/* A server that CEs use too often for each request to be timed. A CE reports all the service that
 * it had in a stretch of time, and waits in proportion to the queue that other CEs kept there.
 * server.h explains how that queue is known. */
#pragma once

#include "sim/engine/state.h"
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
static inline Arrival steady_arrival(const Ce *ce, uint32_t window_shift, Cycles now) {
    return (Arrival){
        .ce = ce->id,
        .window_shift = window_shift,
        .now = now,
        .settled = cycles_min(now, earliest_waiting(ce->sim)),
    };
}

/* The parts of the two functions below that concern CEs which are far ahead. */
double queue_length_ahead(const SteadyLoad *load, const Ce *ce, const Arrival *arrival);
void add_load_ahead(SteadyLoad *load, const Ce *ce, const Arrival *arrival, double residence);

/* How many requests of other CEs an arriving one finds. */
static inline double steady_queue_length(const SteadyLoad *load, const Ce *ce,
                                         const Arrival *arrival) {
    const double length = server_queue_length(&load->server, arrival);
    return arrival->settled > load->ahead_until ? length
                                                : length + queue_length_ahead(load, ce, arrival);
}

/* Notes that the CE spent `residence` cycles at the server, between its arrival and its clock. */
static inline void steady_add_load(SteadyLoad *load, const Ce *ce, const Arrival *arrival,
                                   double residence) {
    if (ce->clock - arrival->settled <= (Cycles)(SERVER_WINDOWS / 4) << arrival->window_shift) {
        server_add_load(&load->server, arrival, arrival->now, ce->clock, residence);
    } else {
        add_load_ahead(load, ce, arrival, residence);
    }
}
