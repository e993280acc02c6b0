#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "interp/observers/trace.h"
#include "support/buffer.h"
#include "support/memory.h"
#include "tests/unit/support/sim_rig.h"
#include "traces/record/event_line.h"

#define FIRST_LINE "{\"format\":\"paisim-trace\",\"version\":1}\n"

enum {
    CES = 4,
    EVENTS_PER_CE = 5000,
    LONG_TEXT_BYTES = 3 << 20, /* More than the ring holds. */
};

static char path[] = "/tmp/paisim-recorder-XXXXXX";
static Problem problem;
static Recorder *recorder;

static void open_recorder(void) {
    recorder = recorder_open(path, NULL, &problem);
    assert_non_null(recorder);
}

static Buffer read_trace(void) {
    Buffer text = {0};
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    char block[4096];
    for (size_t count = 1; count > 0;) {
        count = fread(block, 1, sizeof block, file);
        buffer_append(&text, block, count);
    }
    fclose(file);
    return text;
}

static void expect_trace(const char *expected) {
    Buffer text = read_trace();
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
}

static void expect_line(const Event *event, const char *expected) {
    Buffer line = {0};
    event_line_append(&line, event);
    assert_string_equal(buffer_text(&line), expected);
    json_t *parsed = json_loads(line.bytes, 0, NULL);
    assert_non_null(parsed);
    json_decref(parsed);
    buffer_free(&line);
}

static Event output_event(const char *text, size_t length) {
    return (Event){.kind = EVENT_OUTPUT, .pid = EVENT_ABSENT, .text = text, .text_length = length};
}

static void lines_have_the_fields_of_their_kind(void **state) {
    (void)state;
    expect_line(
        &(Event){EVENT_SPAWN, 1, 20, 3, 2, 9, 7, "future", "a\xff\".scm", 4, 5, NULL, 0},
        "{\"t\":20,\"ce\":1,\"ev\":\"spawn\",\"pid\":3,\"parent\":2,\"join\":9,\"kind\":\"future\","
        "\"at\":\"a\\ufffd\\\".scm:4:5\",\"work\":7}\n");
    expect_line(&(Event){.kind = EVENT_GC, .pid = EVENT_ABSENT, .other = 8, .amount = 9},
                "{\"t\":0,\"ce\":0,\"ev\":\"gc\",\"live_words\":8,\"cycles\":9}\n");
}

static void expect_text(const char *text, size_t length, const char *member) {
    char expected[200];
    snprintf(expected, sizeof expected, "{\"t\":0,\"ce\":0,\"ev\":\"output\",%s}\n", member);
    const Event event = output_event(text, length);
    expect_line(&event, expected);
}

static void any_text_survives(void **state) {
    (void)state;
    expect_text("", 0, "\"text\":\"\"");
    expect_text("λ😀\n\t\\", 9, "\"text\":\"λ😀\\n\\u0009\\\\\"");
    expect_text("a\0b", 3, "\"hex\":\"610062\"");
    expect_text("λ", 1, "\"hex\":\"ce\"");
    expect_text("\xc0\x80", 2, "\"hex\":\"c080\"");
    expect_text("\xed\xa0\x80", 3, "\"hex\":\"eda080\"");
    expect_text("\xf4\x90\x80\x80", 4, "\"hex\":\"f4908080\"");
}

static void emit_start(int64_t pid, int64_t time, int64_t settled) {
    recorder_emit(recorder, &(Event){.kind = EVENT_START, .time = time, .pid = pid}, settled);
}

static void events_are_sorted_raised_and_cut_at_the_end(void **state) {
    (void)state;
    json_t *members = json_pack("{si}", "n", 1);
    recorder = recorder_open(path, members, &problem);
    recorder_start(recorder);
    emit_start(1, 30, 0);
    emit_start(2, 99, 0);
    emit_start(3, 10, 10);
    emit_start(4, 30, 20);
    emit_start(5, 15, 15);
    assert_true(recorder_close(recorder, 50, members, &problem));
    json_decref(members);
    expect_trace("{\"format\":\"paisim-trace\",\"version\":1,\"n\":1}\n"
                 "{\"t\":10,\"ce\":0,\"ev\":\"start\",\"pid\":3}\n"
                 "{\"t\":20,\"ce\":0,\"ev\":\"start\",\"pid\":5}\n"
                 "{\"t\":30,\"ce\":0,\"ev\":\"start\",\"pid\":1}\n"
                 "{\"t\":30,\"ce\":0,\"ev\":\"start\",\"pid\":4}\n"
                 "{\"t\":50,\"ce\":0,\"ev\":\"end\",\"n\":1}\n");
}

static void emit_long_text(void) {
    char *text = memset(must_allocate(LONG_TEXT_BYTES, 1), 'x', LONG_TEXT_BYTES);
    const Event event = output_event(text, LONG_TEXT_BYTES);
    recorder_emit(recorder, &event, 0);
    free(text);
}

static void a_text_may_be_longer_than_the_ring(void **state) {
    (void)state;
    open_recorder();
    recorder_start(recorder);
    emit_long_text();
    assert_true(recorder_close(recorder, 0, NULL, &problem));
    Buffer text = read_trace();
    assert_int_equal(strspn(strstr(text.bytes, "xx"), "x"), LONG_TEXT_BYTES);
    buffer_free(&text);
}

static void a_writer_killed_in_mid_event_leaves_a_readable_trace(void **state) {
    (void)state;
    open_recorder();
    emit_start(1, 0, 0);
    if (fork() == 0) {
        /* Nobody is reading yet, so the alarm finds it waiting for room. */
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 100000}, NULL);
        emit_long_text();
        _exit(0);
    }
    int status = 0;
    wait(&status);
    assert_true(WIFSIGNALED(status));
    recorder_start(recorder);
    assert_true(recorder_close(recorder, 0, NULL, &problem));
    expect_trace(FIRST_LINE "{\"t\":0,\"ce\":0,\"ev\":\"start\",\"pid\":1}\n");
}

static void emit_many(Ce *ce, void *argument) {
    for (int i = 0; i < EVENTS_PER_CE; i++) {
        ce_charge(ce, ACTIVITY_WORK, 7 + (Cycles)ce->id);
        /* The id is the time, which shows whether the recorder had to raise it. */
        emit_start(ce->clock, ce_now(ce), ce_settled_time(ce));
        if (ce_cycles_until_yield(ce, false) < 0) {
            ce_yield(ce);
        }
    }
    finish_together(ce, argument, CES);
}

static Buffer trace_on(Engine engine) {
    open_recorder();
    const BackgroundJob job = trace_writing_job(recorder);
    Rig rig = {.hardware = rig_hardware(CES), .engine = engine, .job = &job};
    rig_run(&rig, emit_many);
    assert_true(recorder_close(recorder, rig.report.cycles, NULL, &problem));
    rig_free(&rig);

    Buffer text = read_trace();
    int count = 0;
    json_int_t latest = 0;
    for (char *line = text.bytes + strlen(FIRST_LINE); *line != '\0';) {
        const size_t length = (size_t)((char *)rawmemchr(line, '\n') - line);
        json_t *event = json_loadb(line, length, 0, NULL);
        line += length + 1;
        const json_int_t time = json_integer_value(json_object_get(event, "t"));
        assert_true(time >= latest);
        assert_true(engine == ENGINE_NATIVE ||
                    time == json_integer_value(json_object_get(event, "pid")));
        latest = time;
        count++;
        json_decref(event);
    }
    assert_int_equal(count, CES * EVENTS_PER_CE);
    return text;
}

static void every_engine_gives_an_ordered_trace(void **state) {
    (void)state;
    Buffer traces[ENGINE_COUNT];
    for (Engine engine = 0; engine < ENGINE_COUNT; engine++) {
        traces[engine] = trace_on(engine);
    }
    assert_true(strcmp(traces[ENGINE_PROCESSES].bytes, traces[ENGINE_SINGLE].bytes) == 0);
    for (Engine engine = 0; engine < ENGINE_COUNT; engine++) {
        buffer_free(&traces[engine]);
    }
}

static void fill_the_disk(void *argument) {
    (void)argument;
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = 1000;
    setrlimit(RLIMIT_FSIZE, &limit);
}

static void emit_for_ever(Ce *ce, void *argument) {
    ce_call_host(ce, HOST_FILES, fill_the_disk, argument);
    for (;;) {
        emit_start(1, 0, 0);
    }
}

static void a_full_disk_stops_the_run(void **state) {
    (void)state;
    assert_null(recorder_open("/dev/full", NULL, &problem));
    assert_non_null(strstr(problem.text, "/dev/full: cannot write the trace: No space"));

    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    open_recorder();
    const BackgroundJob job = trace_writing_job(recorder);
    Rig rig = {.hardware = rig_hardware(1), .engine = ENGINE_SINGLE, .job = &job};
    rig_run(&rig, emit_for_ever);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(rig.report.problem.status, STATUS_HOST);
    assert_false(recorder_close(recorder, 0, NULL, &problem));
    rig_free(&rig);
    Buffer text = read_trace();
    assert_in_range(text.length, 900, 1000);
    assert_int_equal(text.bytes[text.length - 1], '\n');
    buffer_free(&text);
}

int main(void) {
    close(mkstemp(path));
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_have_the_fields_of_their_kind),
        cmocka_unit_test(any_text_survives),
        cmocka_unit_test(events_are_sorted_raised_and_cut_at_the_end),
        cmocka_unit_test(a_text_may_be_longer_than_the_ring),
        cmocka_unit_test(a_writer_killed_in_mid_event_leaves_a_readable_trace),
        cmocka_unit_test(every_engine_gives_an_ordered_trace),
        cmocka_unit_test(a_full_disk_stops_the_run),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(path);
    return failures;
}
