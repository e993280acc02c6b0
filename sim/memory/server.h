/* A server, in the sense of queueing theory: a bus, a node's memory or the banks of a cache.
 *
 * CEs run ahead of each other, so requests do not come in the order of their times, and there
 * can be no real queue. Instead, time is cut into windows, and the server adds up its load in
 * each. A request waits behind the mean number of requests that were present in the latest
 * window that all CEs have left. From window to window, this converges on the mean value
 * analysis of a machine-repairman queue. In addition, no window books more service than it has
 * cycles, which makes the bandwidth a hard limit.
 *
 * Times are doubles. Only + - * / are used on them, which IEEE 754 makes the same on every host. */
#pragma once

#include "sim/config/hardware.h"

enum {
    SERVER_WINDOWS = 1024
};

typedef struct {
    int64_t number;
    uint64_t users;     /* A bit for each CE, modulo 64. */
    int64_t user_count; /* How many of those are set. */
    double booked;      /* Cycles of service given out. */
    double residence;   /* Cycles that requests spent here, waiting or being served. */
} LoadWindow;

/* A zeroed server has had no load. */
typedef struct {
    LoadWindow windows[SERVER_WINDOWS];
} Server;

/* Who is asking, and when. */
typedef struct {
    uint32_t ce;
    uint32_t window_shift; /* A window lasts 2 to this power cycles. */
    Cycles now;
    Cycles settled; /* The load before this time is complete. */
} Arrival;

/* The shift for a server whose requests are up to `event` cycles apart or long. A window must span
 * several of them for its mean load to mean anything. */
uint32_t server_window_shift(Cycles event);

/* How many requests of other CEs an arriving one finds. */
double server_queue_length(const Server *server, const Arrival *arrival);

/* Books `service` cycles, and returns how long after `now` there is room for them. */
double server_book(Server *server, const Arrival *arrival, double service);

/* Like server_book, but the request also waits behind those that it finds, and adds to the load. */
double server_request(Server *server, const Arrival *arrival, double service);

/* Notes `residence` cycles at the server, spread evenly from `from` to `until`. */
void server_add_load(Server *server, const Arrival *arrival, Cycles from, Cycles until,
                     double residence);
