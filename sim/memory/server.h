/* Queueing for something that CEs share: a bus, a node's memory, a cache's banks.
 *
 * CEs run ahead of each other, so requests do not arrive in the order of their times. A server
 * therefore keeps its load per window of time. A request waits for as many others as were there, on
 * average, in the latest window that is over for all CEs. Window by window, that converges on the
 * mean value analysis of a machine-repairman queue. Apart from that, a window takes no more
 * bookings than it has cycles, which makes the bandwidth a hard limit.
 *
 * Times are doubles, with only the four operations that IEEE 754 makes the same on every host. */
#pragma once

#include "sim/config/hardware.h"

enum {
    SERVER_WINDOWS = 1024
};

typedef struct {
    int64_t number;
    uint64_t users;   /* A bit for each CE, modulo 64. */
    double booked;    /* Cycles of service given out. */
    double residence; /* Cycles that requests spent here, waiting or being served. */
} Window;

/* A zeroed server has had no load. */
typedef struct {
    Window windows[SERVER_WINDOWS];
} Server;

/* Who is asking, and when. */
typedef struct {
    uint32_t ce;
    uint32_t window_shift; /* A window lasts 2 to this power cycles. */
    Cycles now;
    Cycles settled; /* The load before this time is complete. */
} Visit;

/* How many requests of other CEs an arriving one finds. */
double server_crowd(const Server *server, const Visit *visit);

/* Books `service` cycles, and returns how long after `now` there is room for them. */
double server_book(Server *server, const Visit *visit, double service);

/* The same, but also waits for the crowd and counts as part of it. */
double server_request(Server *server, const Visit *visit, double service);

/* Notes `residence` cycles at the server, spread evenly from `from` to `until`. */
void server_add_load(Server *server, const Visit *visit, Cycles from, Cycles until,
                     double residence);
