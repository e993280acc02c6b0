/* The windows form a ring. A slot is reused when a later window with the same index is opened. */
#include "sim/memory/server.h"

enum {
    SHORTEST_WINDOW_SHIFT = 10,
    LONGEST_WINDOW_SHIFT = 24,
    EVENTS_PER_WINDOW = 8,
};

uint32_t server_window_shift(Cycles event) {
    uint32_t shift = SHORTEST_WINDOW_SHIFT;
    while (shift < LONGEST_WINDOW_SHIFT && INT64_C(1) << shift < EVENTS_PER_WINDOW * event) {
        shift++;
    }
    return shift;
}

void server_add_long_load(Server *server, const Arrival *arrival, Cycles from, Cycles until,
                          double residence) {
    if (from >= until) {
        return;
    }
    const Cycles oldest = window_start(arrival, window_number(arrival, arrival->settled) - 1);
    const Cycles stop = cycles_min(until, window_start(arrival, last_window(arrival) + 1));
    const double rate = residence / (double)(until - from);
    for (Cycles start = cycles_max(from, oldest); start < stop;) {
        const int64_t number = window_number(arrival, start);
        const Cycles end = cycles_min(stop, window_start(arrival, number + 1));
        add_to_window(server, arrival, number, rate * (double)(end - start));
        start = end;
    }
}

double server_book(Server *server, const Arrival *arrival, double service) {
    const double length = (double)window_start(arrival, 1);
    const int64_t first = window_number(arrival, arrival->now);
    double wait = 0;
    for (int64_t number = first; number <= last_window(arrival) && service > 0; number++) {
        LoadWindow *window = open_window(server, number);
        const double room = length - window->booked;
        if (number > first) {
            wait = (double)(window_start(arrival, number) - arrival->now) + window->booked;
        }
        window->booked = service < room ? window->booked + service : length;
        service -= room;
    }
    return wait;
}

double server_request(Server *server, const Arrival *arrival, double service) {
    const double behind_others = service * server_queue_length(server, arrival);
    const double for_room = server_book(server, arrival, service);
    const double wait = behind_others > for_room ? behind_others : for_room;
    /* Service times are constant, so a request that is being served is half done on average. */
    const double residence = wait + service / 2;
    server_add_load(server, arrival, arrival->now, arrival->now + (Cycles)residence + 1, residence);
    return wait;
}
