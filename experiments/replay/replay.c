/* The rerun's recorder hands its lines to check_lines instead of writing a file. Each is compared
 * with the next event of the trace: first as bytes, which is quick and settles nearly every line,
 * and if those differ, as JSON. Refusing a line stops the run. */
#include "experiments/replay/replay.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "traces/model/describe.h"

enum {
    SPARE_CYCLES = 1000000
};

typedef struct {
    Replay *replay;
    const Recording *recording;
    TraceReader *reader;
    bool finished;
    Problem fault;
} Checker;

static void accept_event(Replay *replay, const TraceLine *event) {
    replay->events++;
    if (replay->model != NULL) {
        trace_model_apply(replay->model, event);
    }
    if (event->kind != EVENT_OUTPUT) {
        return;
    }
    Buffer text = {0};
    event_bytes(event, &text);
    if (strcmp(event->label, "stderr") == 0) {
        fflush(stdout);
        fwrite(buffer_text(&text), 1, text.length, stderr);
    } else if (text.length > 0) {
        fwrite(text.bytes, 1, text.length, stdout);
        replay->line_is_open = text.bytes[text.length - 1] != '\n';
    }
    buffer_free(&text);
}

/* ---- Comparing ---- */

/* As in the reader, 8, 8.0 and "8" are one number. */
static bool same_scalar(const json_t *recorded, const json_t *fresh) {
    if (!json_is_number(fresh) || json_typeof(recorded) == json_typeof(fresh)) {
        return json_equal(recorded, fresh);
    }
    return trace_number(recorded) == json_number_value(fresh);
}

static void append_value(Buffer *text, const json_t *value) {
    char *dump = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    buffer_format(text, "%.200s", dump != NULL ? dump : "nothing");
    free(dump);
}

typedef struct {
    Buffer path; /* Of the first member that differs, such as ".stats.per_ce.0.work". */
    const json_t *recorded;
    const json_t *fresh;
} Difference;

static bool differs(json_t *recorded, json_t *fresh, bool may_grow, Difference *difference);

/* Like `differs`, for one member or element, whose name it then puts in front of the path. */
static bool part_differs(const char *name, json_t *recorded, json_t *fresh, bool may_grow,
                         Difference *difference) {
    if (!differs(recorded, fresh, may_grow, difference)) {
        return false;
    }
    Buffer path = {0};
    buffer_format(&path, ".%s%s", name, buffer_text(&difference->path));
    buffer_free(&difference->path);
    difference->path = path;
    return true;
}

/* With `may_grow`, the rerun may have members that the recording lacks. That holds inside "stats",
 * to which later versions may add. */
static bool members_differ(json_t *recorded, json_t *fresh, bool may_grow, Difference *difference) {
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(recorded, key, member) {
        if (part_differs(key, member, json_object_get(fresh, key),
                         may_grow || strcmp(key, "stats") == 0, difference)) {
            return true;
        }
    }
    json_object_foreach(fresh, key, member) {
        if (!may_grow && json_object_get(recorded, key) == NULL) {
            return part_differs(key, NULL, member, false, difference);
        }
    }
    return false;
}

static bool differs(json_t *recorded, json_t *fresh, bool may_grow, Difference *difference) {
    if (json_is_object(recorded) && json_is_object(fresh)) {
        return members_differ(recorded, fresh, may_grow, difference);
    }
    if (json_is_array(recorded) && json_is_array(fresh)) {
        for (size_t i = 0; i < json_array_size(recorded) || i < json_array_size(fresh); i++) {
            char index[sizeof "18446744073709551615"];
            snprintf(index, sizeof index, "%zu", i);
            if (part_differs(index, json_array_get(recorded, i), json_array_get(fresh, i), may_grow,
                             difference)) {
                return true;
            }
        }
        return false;
    }
    difference->recorded = recorded;
    difference->fresh = fresh;
    return recorded == NULL || fresh == NULL || !same_scalar(recorded, fresh);
}

static void report(Checker *checker, const TraceLine *recorded, json_t *fresh,
                   const Difference *difference) {
    const char *path = checker->recording->path;
    const int64_t number = checker->replay->events + 1;
    Buffer text = {0};
    buffer_append_text(&text, "\n  recorded: ");
    describe_event(recorded->object, &text);
    buffer_append_text(&text, "\n  replayed: ");
    describe_event(fresh, &text);
    buffer_format(&text, "\n  %s was ", buffer_text(&difference->path) + 1);
    append_value(&text, difference->recorded);
    buffer_append_text(&text, " and is now ");
    append_value(&text, difference->fresh);
    problem_set(&checker->fault, STATUS_PROGRAM,
                "%s:%" PRIu64 ": the replay differs at event %" PRId64 "%s", path, recorded->number,
                number, buffer_text(&text));
    buffer_free(&text);
}

/* Compares a recorded event with a line of the rerun as JSON values. Returns whether to accept the
 * event, which is also refused, without a fault, if both sides are beyond `until`. */
static bool agree_as_json(Checker *checker, TraceLine event, const char *line, size_t length) {
    const Buffer *text = trace_reader_line(checker->reader);
    event.object = event.object != NULL
                       ? json_incref(event.object)
                       : json_loadb(text->bytes, text->length, JSON_ALLOW_NUL, NULL);
    json_t *fresh = json_loadb(line, length, JSON_ALLOW_NUL, NULL);
    fresh = fresh != NULL ? fresh : json_null(); /* It differs from every event. */
    const Cycles until = checker->replay->until;
    const bool beyond = event.time > until && trace_count(fresh, "t") > until;
    Difference difference = {0};
    const bool faulty = !beyond && differs(event.object, fresh, false, &difference);
    if (faulty) {
        report(checker, &event, fresh, &difference);
    }
    buffer_free(&difference.path);
    json_decref(fresh);
    json_decref(event.object);
    return !beyond && !faulty;
}

/* Takes the next recorded event, and compares it with a line of the rerun unless that is NULL.
 * Returns whether to go on. */
static bool check_event(Checker *checker, const char *line, size_t length) {
    Replay *replay = checker->replay;
    TraceLine event;
    Problem problem;
    const TraceStep step = trace_reader_next_fast(checker->reader, &event, &problem);
    if (step == TRACE_CORRUPT) {
        checker->fault = problem;
    }
    if (step != TRACE_EVENT && step != TRACE_END) {
        return false;
    }
    const Buffer *recorded = trace_reader_line(checker->reader);
    const bool plainly_agree =
        line == NULL || (length == recorded->length && memcmp(line, recorded->bytes, length) == 0);
    if (plainly_agree ? event.time > replay->until : !agree_as_json(checker, event, line, length)) {
        return false;
    }
    accept_event(replay, &event);
    return replay->events < checker->recording->events;
}

static bool check_lines(void *context, const char *lines, size_t length) {
    Checker *checker = context;
    for (size_t at = 0; at < length && !checker->finished;) {
        const size_t line_length = strcspn(lines + at, "\n");
        checker->finished = !check_event(checker, lines + at, line_length);
        at += line_length + 1;
    }
    fflush(stdout);
    return !checker->finished;
}

/* A rerun might loop for ever without an event, so it is stopped well after the last event that
 * is to be checked. */
static Cycles limit_for(const Replay *replay, const Recording *recording, Cycles recorded_limit) {
    const Cycles last = replay->until < recording->last_time ? replay->until : recording->last_time;
    return last < (recorded_limit - SPARE_CYCLES) / 2 ? 2 * last + SPARE_CYCLES : recorded_limit;
}

static void rerun(Checker *checker, RunRequest request) {
    Replay *replay = checker->replay;
    request.watcher = &(TraceWatcher){.take_lines = check_lines, .context = checker};
    request.max_cycles = limit_for(replay, checker->recording, request.max_cycles);
    RunResult result;
    run_program(&request, &result);
    replay->signal = result.sim.signal;
    if (!checker->finished) {
        checker->fault = result.sim.problem;
    } else if (checker->fault.status == STATUS_OK && replay->events == checker->recording->events) {
        fputs(buffer_text(&result.warnings), stderr);
    }
    run_result_free(&result);
}

bool replay_follow(Replay *replay, Recording *recording, const Machine *machine, Engine engine,
                   Problem *problem) {
    Checker checker = {replay, recording, .reader = trace_reader_open(recording->path, problem)};
    if (checker.reader == NULL) {
        return false;
    }
    if (machine != NULL) {
        rerun(&checker, recording_request(recording, machine, engine));
    }
    while (machine == NULL && !checker.finished) {
        checker.finished = !check_event(&checker, NULL, 0);
    }
    trace_reader_close(checker.reader);
    *problem = checker.fault;
    return checker.finished && problem->status == STATUS_OK;
}
