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

static inline int64_t window_number(const Arrival *arrival, Cycles time) {
    return time >> arrival->window_shift;
}

static inline Cycles window_start(const Arrival *arrival, int64_t number) {
    return number * (INT64_C(1) << arrival->window_shift);
}

/* The last window that can be used. A later one would overwrite a window that is still needed. */
static inline int64_t last_window(const Arrival *arrival) {
    return window_number(arrival, arrival->settled) + SERVER_WINDOWS - 2;
}

static inline uint64_t user_bit(const Arrival *arrival) {
    return UINT64_C(1) << (arrival->ce % 64);
}

static inline LoadWindow *open_window(Server *server, int64_t number) {
    LoadWindow *window = &server->windows[(uint64_t)number % SERVER_WINDOWS];
    if (window->number != number) {
        *window = (LoadWindow){.number = number};
    }
    return window;
}

/* How many requests of other CEs an arriving one finds. */
static inline double server_queue_length(const Server *server, const Arrival *arrival) {
    const int64_t number = window_number(arrival, arrival->settled) - 1;
    if (number < 0) {
        return 0;
    }
    const LoadWindow *window = &server->windows[(uint64_t)number % SERVER_WINDOWS];
    const int64_t others = window->user_count - ((window->users & user_bit(arrival)) != 0);
    if (window->number != number || others == 0) {
        return 0;
    }
    const Cycles length = window_start(arrival, 1);
    return window->residence * (double)others / (double)(window->user_count * length);
}

/* Books `service` cycles, and returns how long after `now` there is room for them. */
double server_book(Server *server, const Arrival *arrival, double service);

/* Does what server_book would if the service fits in a window that is open already, so that there
 * is no wait. Otherwise it returns false. */
static inline bool server_book_at_once(Server *server, const Arrival *arrival, double service) {
    const int64_t number = window_number(arrival, arrival->now);
    LoadWindow *window = &server->windows[(uint64_t)number % SERVER_WINDOWS];
    const bool fits = window->number == number && number <= last_window(arrival) &&
                      service < (double)window_start(arrival, 1) - window->booked;
    if (fits) {
        window->booked += service;
    }
    return fits;
}

/* Like server_book, but the request also waits behind those that it finds, and adds to the load. */
double server_request(Server *server, const Arrival *arrival, double service);

static inline void add_to_window(Server *server, const Arrival *arrival, int64_t number,
                                 double residence) {
    LoadWindow *window = open_window(server, number);
    window->user_count += (window->users & user_bit(arrival)) == 0;
    window->users |= user_bit(arrival);
    window->residence += residence;
}

/* server_add_load, for a time that may span several windows or lie beyond them. */
void server_add_long_load(Server *server, const Arrival *arrival, Cycles from, Cycles until,
                          double residence);

/* Notes `residence` cycles at the server, spread evenly from `from` to `until`. */
static inline void server_add_load(Server *server, const Arrival *arrival, Cycles from,
                                   Cycles until, double residence) {
    const int64_t number = window_number(arrival, from);
    if (from < until && number == window_number(arrival, until - 1) && from >= arrival->settled &&
        number <= last_window(arrival)) {
        const double length = (double)(until - from);
        /* It rounds as the general case does. */
        add_to_window(server, arrival, number, residence / length * length);
    } else {
        server_add_long_load(server, arrival, from, until, residence);
    }
}
