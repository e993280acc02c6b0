/* The trace model: states, stays, senseless events, paging and checkpoints. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "traces/model/trace_model.h"
#include "traces/read/temporary_file.h"

static TraceModel *model;

static int create(void **state) {
    (void)state;
    model = trace_model_create(2);
    return 0;
}

static int destroy(void **state) {
    (void)state;
    trace_model_free(model);
    return 0;
}

static EndedStays apply(EventKind kind, int64_t time, int64_t ce, int64_t pid) {
    const TraceLine event = {kind, "", time, ce, pid, EVENT_ABSENT, EVENT_ABSENT, 0, "", .at = ""};
    return trace_model_apply(model, &event);
}

static EndedStays apply_json(const char *line) {
    json_t *object = json_loads(line, 0, NULL);
    assert_non_null(object);
    const TraceLine event = trace_line_decode(object);
    const EndedStays ended = trace_model_apply(model, &event);
    json_decref(object);
    return ended;
}

static void expect_counts(int64_t running, int64_t ready, int64_t waiting) {
    assert_int_equal(model->counts[TRACED_RUNNING], running);
    assert_int_equal(model->counts[TRACED_READY], ready);
    assert_int_equal(model->counts[TRACED_WAITING], waiting);
}

static void expect_stay(Stay stay, Stay expected) {
    assert_memory_equal(&stay, &expected, sizeof stay);
}

static void a_process_goes_through_its_states(void **state) {
    (void)state;
    apply(EVENT_SPAWN, 0, 0, 0);
    assert_int_equal(apply(EVENT_START, 5, 0, 0).count, 0);
    apply_json("{\"t\":10,\"ce\":0,\"ev\":\"spawn\",\"pid\":1,\"parent\":0,\"join\":7,"
               "\"kind\":\"pcall\",\"at\":\"p.scm:2:3\"}");
    expect_counts(1, 1, 0);
    const TracedProcess child = *trace_model_process(model, 1);
    assert_int_equal(child.parent, 0);
    assert_int_equal(child.cause, READY_NEW);
    assert_string_equal(child.kind, "pcall");
    assert_string_equal(child.origin, "p.scm:2:3");

    const EndedStays ended =
        apply_json("{\"t\":20,\"ce\":0,\"ev\":\"suspend\",\"pid\":0,\"on\":\"join\"}");
    assert_int_equal(ended.count, 1);
    expect_stay(ended.stays[0], (Stay){0, 0, {5, 20}});
    assert_null(trace_model_running(model, 0));
    const TracedProcess parent = *trace_model_process(model, 0);
    assert_string_equal(parent.reason, "join");
    assert_int_equal(parent.awaited, 7);
    assert_string_equal(parent.position, "p.scm:2:3");

    apply(EVENT_START, 25, 1, 1);
    assert_int_equal(trace_model_running(model, 1)->pid, 1);
    expect_counts(1, 0, 1);
    apply(EVENT_RESUME, 30, 1, 0);
    expect_stay(apply(EVENT_TERMINATE, 31, 1, 1).stays[0], (Stay){1, 1, {25, 31}});
    assert_int_equal(trace_model_process(model, 0)->cause, READY_RESUMED);
    assert_int_equal(trace_model_process(model, 1)->state, TRACED_ENDED);
    assert_null(trace_model_process(model, 2));
    expect_counts(0, 1, 0);
}

static void a_ready_process_tells_how_it_became_so(void **state) {
    (void)state;
    apply(EVENT_START, 0, 0, 0);
    apply_json("{\"t\":1,\"ce\":0,\"ev\":\"suspend\",\"pid\":0,\"on\":\"slice\"}");
    apply(EVENT_RESUME, 1, 0, 0);
    assert_int_equal(trace_model_process(model, 0)->cause, READY_PREEMPTED);
    apply(EVENT_START, 2, 0, 0);
    apply_json("{\"t\":3,\"ce\":0,\"ev\":\"migrate\",\"pid\":0,\"to\":1}");
    apply(EVENT_SUSPEND, 3, 0, 0);
    apply(EVENT_RESUME, 3, 0, 0);
    assert_int_equal(trace_model_process(model, 0)->cause, READY_MIGRATED);
    assert_int_equal(trace_model_process(model, 0)->ce, 1);
}

static void a_start_may_displace_one_process_and_move_another(void **state) {
    (void)state;
    apply(EVENT_START, 1, 0, 4);
    apply(EVENT_START, 2, 1, 9);
    const EndedStays ended = apply(EVENT_START, 3, 0, 9);
    assert_int_equal(ended.count, 2);
    expect_stay(ended.stays[0], (Stay){9, 1, {2, 3}});
    expect_stay(ended.stays[1], (Stay){4, 0, {1, 3}});
    assert_null(trace_model_running(model, 1));
    expect_counts(1, 0, 1);
}

static void random_events_keep_the_invariants(void **state) {
    (void)state;
    static const int64_t pids[] = {EVENT_ABSENT, 0, 1, 2, 3, 60000, INT64_MAX};
    uint64_t seed = 1;
    int64_t open_stays = 0;
    int64_t free_from[2] = {0};
    for (int64_t time = 0; time < 20000; time++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        const EventKind kind = (EventKind)((seed >> 20) % (EVENT_KIND_COUNT + 1));
        const EndedStays ended = apply(kind, time, (int64_t)(seed >> 63), pids[(seed >> 40) % 7]);
        open_stays += (kind == EVENT_START) - (int64_t)ended.count;
        for (const Stay *stay = ended.stays; stay < ended.stays + ended.count; stay++) {
            assert_true(stay->during.from >= free_from[stay->ce]);
            free_from[stay->ce] = stay->during.to;
        }
        assert_int_equal(open_stays, (trace_model_running(model, 0) != NULL) +
                                         (trace_model_running(model, 1) != NULL));
        int64_t counts[TRACED_ENDED + 1] = {0};
        TracedProcess *live = trace_model_live(model);
        for (size_t i = 0; i < trace_model_live_count(model); i++) {
            counts[live[i].state]++;
        }
        free(live);
        expect_counts(open_stays, counts[TRACED_READY], counts[TRACED_WAITING]);
        assert_int_equal(counts[TRACED_RUNNING], open_stays);
    }
}

static void a_checkpoint_brings_back_more_processes_than_fit_in_memory(void **state) {
    (void)state;
    const int64_t count = 100000;
    for (int64_t pid = 0; pid < count; pid++) {
        apply(EVENT_SPAWN, pid, 0, pid);
    }
    apply(EVENT_TERMINATE, count, 0, 0);
    apply(EVENT_START, count, 1, 1);
    FILE *file = temporary_open();
    const int64_t offset = trace_model_save(model, file);
    apply(EVENT_TERMINATE, count, 1, 1);
    apply(EVENT_SPAWN, count, 0, count);
    trace_model_restore(model, file, offset);
    fclose(file);

    assert_int_equal(model->events, count + 2);
    expect_counts(1, count - 2, 0);
    assert_int_equal(trace_model_running(model, 1)->pid, 1);
    assert_null(trace_model_process(model, count));
    TracedProcess *live = trace_model_live(model);
    for (int64_t pid = 2; pid < count; pid++) {
        assert_int_equal(live[pid - 1].pid, pid);
        assert_int_equal(live[pid - 1].since, pid);
    }
    free(live);
}

int main(void) {
#define TEST(name) cmocka_unit_test_setup_teardown(name, create, destroy)
    const struct CMUnitTest tests[] = {
        TEST(a_process_goes_through_its_states),
        TEST(a_ready_process_tells_how_it_became_so),
        TEST(a_start_may_displace_one_process_and_move_another),
        TEST(random_events_keep_the_invariants),
        TEST(a_checkpoint_brings_back_more_processes_than_fit_in_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
