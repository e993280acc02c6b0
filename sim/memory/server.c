#include "sim/memory/server.h"

static int64_t window_number(const Visit *visit, Cycles time) {
    return time >> visit->window_shift;
}

static Cycles window_start(const Visit *visit, int64_t number) {
    return number << visit->window_shift;
}

/* A later window would take the place of one that is still needed. */
static int64_t last_window(const Visit *visit) {
    return window_number(visit, visit->settled) + SERVER_WINDOWS - 2;
}

static uint64_t user_bit(const Visit *visit) {
    return UINT64_C(1) << (visit->ce % 64);
}

static Window *open_window(Server *server, int64_t number) {
    Window *window = &server->windows[(uint64_t)number % SERVER_WINDOWS];
    if (window->number != number) {
        *window = (Window){.number = number};
    }
    return window;
}

double server_crowd(const Server *server, const Visit *visit) {
    const int64_t number = window_number(visit, visit->settled) - 1;
    if (number < 0) {
        return 0;
    }
    const Window *window = &server->windows[number % SERVER_WINDOWS];
    const uint64_t others = window->users & ~user_bit(visit);
    if (window->number != number || others == 0) {
        return 0;
    }
    const double share = (double)__builtin_popcountll(others) / __builtin_popcountll(window->users);
    return share * window->residence / (double)window_start(visit, 1);
}

void server_add_load(Server *server, const Visit *visit, Cycles from, Cycles until,
                     double residence) {
    const int64_t oldest = window_number(visit, visit->settled) - 1;
    const int64_t first = window_number(visit, from) > oldest ? window_number(visit, from) : oldest;
    for (int64_t number = first; number <= last_window(visit); number++) {
        const Cycles start =
            number == window_number(visit, from) ? from : window_start(visit, number);
        const Cycles next = window_start(visit, number + 1);
        const Cycles end = until < next ? until : next;
        if (start >= end) {
            return;
        }
        Window *window = open_window(server, number);
        window->users |= user_bit(visit);
        window->residence += end - start == until - from
                                 ? residence
                                 : residence * (double)(end - start) / (double)(until - from);
    }
}

double server_book(Server *server, const Visit *visit, double service) {
    const double length = (double)window_start(visit, 1);
    const int64_t first = window_number(visit, visit->now);
    double wait = 0;
    for (int64_t number = first; number <= last_window(visit) && service > 0; number++) {
        Window *window = open_window(server, number);
        const double room = length - window->booked;
        if (number > first) {
            wait = (double)(window_start(visit, number) - visit->now) + window->booked;
        }
        window->booked = service < room ? window->booked + service : length;
        service -= room;
    }
    return wait;
}

double server_request(Server *server, const Visit *visit, double service) {
    const double behind_others = service * server_crowd(server, visit);
    const double for_room = server_book(server, visit, service);
    const double wait = behind_others > for_room ? behind_others : for_room;
    /* Service times are constant, so a request that is being served is half done on average. */
    const double residence = wait + service / 2;
    server_add_load(server, visit, visit->now, visit->now + (Cycles)residence + 1, residence);
    return wait;
}
