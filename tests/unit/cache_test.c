/* The tags of a cache, and queueing by windows. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "sim/cache.h"
#include "sim/memory/server.h"

static void the_least_recently_used_line_goes(void **state) {
    (void)state;
    CacheTag tags[4] = {0};
    const Cache cache = {.tags = tags, .set_mask = 1, .ways = 2};
    assert_null(cache_find(&cache, 0));
    assert_int_equal(cache_fill(&cache, 0, LINE_VALID), 0);
    assert_int_equal(cache_fill(&cache, 2, LINE_VALID | LINE_DIRTY), 0);
    assert_int_equal(cache_fill(&cache, 1, LINE_VALID), 0);
    assert_non_null(cache_use(&cache, 0));
    assert_true(tag_matches(cache_fill(&cache, 4, LINE_VALID), 2, LINE_DIRTY));

    /* An invalidated way is filled before anything is evicted. */
    *cache_find(&cache, 4) = 0;
    assert_int_equal(cache_fill(&cache, 6, LINE_VALID), 0);
    assert_non_null(cache_find(&cache, 0));
}

static void a_full_window_sends_requests_to_the_next(void **state) {
    (void)state;
    Server *server = calloc(1, sizeof *server);
    const Arrival arrival = {.window_shift = 10, .now = 24};
    for (int i = 0; i < 4; i++) {
        assert_int_equal((Cycles)server_request(server, &arrival, 256), 0);
    }
    assert_int_equal((Cycles)server_request(server, &arrival, 256), 1000);
    assert_int_equal((Cycles)server_request(server, &arrival, 256), 1256);
    free(server);
}

static void a_request_waits_for_others_only(void **state) {
    (void)state;
    Server *server = calloc(1, sizeof *server);
    server_add_load(server, &(Arrival){.ce = 1, .window_shift = 10}, 0, 4096, 2048);
    Arrival arrival = {.ce = 1, .window_shift = 10, .now = 3000, .settled = 3000};
    assert_int_equal((Cycles)server_request(server, &arrival, 100), 0);
    arrival.ce = 2;
    assert_int_equal((Cycles)server_request(server, &arrival, 100), 50);
    free(server);
}

/* The requests fill some windows, leave room in others, and at last outrun the settled time. */
static void booking_at_once_books_what_the_long_way_does(void **state) {
    (void)state;
    Server *quick = calloc(1, sizeof *quick);
    Server *plain = calloc(1, sizeof *plain);
    Arrival arrival = {.window_shift = 4};
    int at_once = 0;
    for (int i = 0; i < 8000; i++) {
        const double service = 0.3 + i % 7;
        arrival.now += i % 400 < 100 ? 1 : 6;
        const bool booked = server_book_at_once(quick, &arrival, service);
        const double wait = booked ? 0 : server_book(quick, &arrival, service);
        assert_true(wait == server_book(plain, &arrival, service));
        at_once += booked;
    }
    assert_in_range(at_once, 100, 7900);
    assert_memory_equal(quick, plain, sizeof *quick);
    free(quick);
    free(plain);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_recently_used_line_goes),
        cmocka_unit_test(a_full_window_sends_requests_to_the_next),
        cmocka_unit_test(a_request_waits_for_others_only),
        cmocka_unit_test(booking_at_once_books_what_the_long_way_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
