/* The fast way of reading an event takes the recorder's lines, and agrees with the JSON parser. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "traces/read/trace_line.h"
#include "traces/record/event_line.h"

static Buffer line_of(const Event *event) {
    Buffer line = {0};
    event_line_append(&line, event);
    line.bytes[--line.length] = '\0';
    return line;
}

static Event full_event(EventKind kind) {
    static const char text[] = "\"a\\\"\n\t\x1b\x7f caf\xc3\xa9 \xf0\x9f\x90\x84";
    return (Event){.kind = kind,
                   .ce = 3,
                   .time = 1000,
                   .pid = 10,
                   .other = 20,
                   .amount = 30,
                   .work = 40,
                   .label = "label",
                   .file = "\xce\xbb \"x\".scm",
                   .line = 5,
                   .column = 6,
                   .text = text,
                   .text_length = sizeof text - 1};
}

static void assert_same(const TraceLine *fast, const TraceLine *slow) {
    assert_int_equal(fast->kind, slow->kind);
    assert_string_equal(fast->name, slow->name);
    assert_int_equal(fast->time, slow->time);
    assert_int_equal(fast->ce, slow->ce);
    assert_int_equal(fast->pid, slow->pid);
    assert_int_equal(fast->other, slow->other);
    assert_int_equal(fast->amount, slow->amount);
    assert_int_equal(fast->work, slow->work);
    assert_string_equal(fast->label, slow->label);
    assert_string_equal(fast->at, slow->at);
    assert_int_equal(fast->text == NULL, slow->text == NULL);
    assert_int_equal(fast->text_length, slow->text_length);
    if (fast->text != NULL) {
        assert_memory_equal(fast->text, slow->text, fast->text_length + 1);
    }
}

/* Returns whether the fast way takes the line. If it does, the parser must agree. */
static bool is_scanned(const Buffer *line) {
    Buffer texts = {0};
    TraceLine fast;
    const bool scanned = trace_line_scan(line, &texts, &fast);
    if (scanned) {
        json_t *object = json_loadb(line->bytes, line->length, JSON_ALLOW_NUL, NULL);
        assert_non_null(object);
        const TraceLine slow = trace_line_decode(object);
        assert_same(&fast, &slow);
        json_decref(object);
    }
    buffer_free(&texts);
    return scanned;
}

static bool is_scanned_when_recorded(Event event) {
    Buffer line = line_of(&event);
    const bool scanned = is_scanned(&line);
    buffer_free(&line);
    return scanned;
}

static void every_kind_is_scanned(void **state) {
    (void)state;
    for (EventKind kind = 0; kind < EVENT_KIND_COUNT; kind++) {
        assert_true(is_scanned_when_recorded(full_event(kind)));
        assert_true(is_scanned_when_recorded((Event){
            .kind = kind, .pid = EVENT_ABSENT, .other = EVENT_ABSENT, .amount = EVENT_ABSENT}));
    }
}

static void hex_and_huge_numbers_are_left_to_the_parser(void **state) {
    (void)state;
    assert_false(
        is_scanned_when_recorded((Event){.kind = EVENT_OUTPUT, .text = "\xff", .text_length = 1}));
    assert_false(is_scanned_when_recorded((Event){.kind = EVENT_START, .time = INT64_MAX}));
}

static void a_damaged_line_is_never_misread(void **state) {
    (void)state;
    const Event event = full_event(EVENT_SPAWN);
    Buffer line = line_of(&event);
    for (size_t at = 0; at < line.length; at++) {
        const char original = line.bytes[at];
        for (int byte = 0; byte <= UINT8_MAX; byte++) {
            line.bytes[at] = (char)byte;
            is_scanned(&line);
        }
        line.bytes[at] = original;
    }
    while (line.length > 0) {
        line.bytes[--line.length] = '\0';
        assert_false(is_scanned(&line));
    }
    buffer_free(&line);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_is_scanned),
        cmocka_unit_test(hex_and_huge_numbers_are_left_to_the_parser),
        cmocka_unit_test(a_damaged_line_is_never_misread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
