#include "plots/data/history.h"

#include <inttypes.h>
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

enum {
    NOBODY = -1
};

typedef struct {
    int64_t pid;
    HistoryState state;
    int64_t since;
} Life;

typedef struct {
    int64_t pid; /* The running process, or NOBODY. */
    int64_t started;
    int64_t drawn_until;
    int64_t paused; /* The cycles of collection since drawn_until. */
    double work;    /* So far, as is the next. */
    double occupied;
} Lane;

typedef struct {
    History *history;
    Lane *lanes;
    void *lives; /* A tsearch tree. */
    int64_t population[STATE_COUNT];
    int64_t now;
    int64_t collected_until;
} Scan;

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static Window clip(const History *history, Window span) {
    return (Window){later(span.from, history->window.from),
                    span.to < history->window.to ? span.to : history->window.to};
}

static void spread(History *history, size_t track, Window span, double rate) {
    span = clip(history, span);
    if (span.from < span.to) {
        bins_spread(&history->bins, track, (double)(span.from - history->window.from),
                    (double)(span.to - history->window.from), rate);
    }
}

static void mark(History *history, MarkKind kind, int64_t time, int64_t ce) {
    if (time < history->window.from || time > history->window.to) {
        return;
    }
    bins_count(&history->bins, TRACK_MARKS + (size_t)kind, (double)(time - history->window.from));
    if (history->mark_counts[kind] < HISTORY_MOST_MARKS) {
        history->marks[kind][history->mark_counts[kind]] = (Mark){time, ce};
    }
    history->mark_counts[kind]++;
}

static int by_pid(const void *left, const void *right) {
    const Life *a = left;
    const Life *b = right;
    return (a->pid > b->pid) - (a->pid < b->pid);
}

static Life *find_life(const Scan *scan, int64_t pid) {
    Life *const *node = (Life *const *)tfind(&(Life){.pid = pid}, &scan->lives, by_pid);
    return node != NULL ? *node : NULL;
}

static void end_life(Scan *scan, int64_t pid) {
    Life *life = find_life(scan, pid);
    if (life != NULL) {
        scan->population[life->state]--;
        tdelete(life, &scan->lives, by_pid);
        free(life);
    }
}

static void enter_state(Scan *scan, int64_t pid, HistoryState state) {
    end_life(scan, pid);
    Life *life = must_allocate(1, sizeof *life);
    *life = (Life){pid, state, scan->now};
    if (tsearch(life, &scan->lives, by_pid) == NULL) {
        free(life);
        return;
    }
    scan->population[state]++;
}

static void advance(Scan *scan, int64_t time) {
    for (size_t state = 0; state < STATE_COUNT; state++) {
        spread(scan->history, TRACK_STATES + state, (Window){scan->now, time},
               (double)scan->population[state]);
    }
    scan->now = time;
}

/* Draws a CE up to now. It was idle before `busy_from`, and worked for `share` of the rest. */
static void draw_lane(Scan *scan, size_t ce, int64_t busy_from, double share) {
    Lane *lane = &scan->lanes[ce];
    const Window busy = {later(lane->drawn_until, busy_from), scan->now};
    spread(scan->history, work_track(ce), busy, share);
    spread(scan->history, overhead_track(ce), busy, 1 - share);
    lane->drawn_until = scan->now;
    lane->paused = 0;
}

static void draw_running(Scan *scan, size_t ce, int64_t work) {
    Lane *lane = &scan->lanes[ce];
    const double length = (double)(scan->now - lane->drawn_until - lane->paused);
    const double share = length > 0 ? fmin(1, (double)later(work, 0) / length) : 0;
    lane->work += share * length;
    lane->occupied += length;
    draw_lane(scan, ce, 0, share);
}

static void vacate(Scan *scan, size_t ce) {
    History *history = scan->history;
    Lane *lane = &scan->lanes[ce];
    const Window during = clip(history, (Window){lane->started, scan->now});
    if (lane->pid != NOBODY && during.from < during.to) {
        if (history->stint_count < HISTORY_MOST_STINTS) {
            history->stints[history->stint_count] = (Stint){during, (int64_t)ce, lane->pid};
        }
        history->stint_count++;
    }
    lane->pid = NOBODY;
}

static void note_collection(Scan *scan, const TraceLine *event) {
    const int64_t cycles = later(trace_count(event->object, "cycles"), 0);
    const int64_t begin = later(scan->now - cycles, scan->collected_until);
    scan->collected_until = scan->now;
    spread(scan->history, TRACK_COLLECTING, (Window){begin, scan->now}, 1);
    mark(scan->history, MARK_COLLECTION, begin, event->ce);
    for (int64_t ce = 0; ce < scan->history->header.ces; ce++) {
        scan->lanes[ce].paused += scan->now - later(begin, scan->lanes[ce].drawn_until);
    }
}

static bool is(const TraceLine *event, const char *name) {
    return strcmp(event->name, name) == 0;
}

static void note_event(Scan *scan, const TraceLine *event) {
    const size_t ce = (size_t)event->ce;
    const int64_t pid = trace_count(event->object, "pid");
    Lane *lane = &scan->lanes[ce];
    if (is(event, "gc")) {
        note_collection(scan, event);
        return;
    }
    if (pid < 0) {
        return;
    }
    if (lane->pid != NOBODY) {
        draw_running(scan, ce, trace_count(event->object, "work"));
    } else if (is(event, "start") || is(event, "steal")) {
        const Life *life = find_life(scan, pid);
        draw_lane(scan, ce, life != NULL ? life->since : scan->now, 0);
    } else {
        draw_lane(scan, ce, 0, 0);
    }

    if (is(event, "start") ||
        (pid == lane->pid && (is(event, "suspend") || is(event, "terminate")))) {
        vacate(scan, ce);
    }
    if (is(event, "spawn") || is(event, "resume")) {
        enter_state(scan, pid, STATE_READY);
    } else if (is(event, "start")) {
        enter_state(scan, pid, STATE_RUNNING);
        lane->pid = pid;
        lane->started = scan->now;
    } else if (is(event, "suspend")) {
        enter_state(scan, pid, STATE_WAITING);
    } else if (is(event, "terminate")) {
        end_life(scan, pid);
    } else if (is(event, "steal")) {
        mark(scan->history, MARK_STEAL, scan->now, event->ce);
    } else if (is(event, "migrate")) {
        mark(scan->history, MARK_MIGRATION, scan->now, event->ce);
    }
}

/* No event reports the last work of a process that is still running: its CE's mean stands in. */
static void finish_lanes(Scan *scan) {
    for (size_t ce = 0; ce < (size_t)scan->history->header.ces; ce++) {
        const Lane *lane = &scan->lanes[ce];
        if (lane->pid != NOBODY) {
            draw_lane(scan, ce, 0, lane->occupied > 0 ? lane->work / lane->occupied : 1);
            vacate(scan, ce);
        }
    }
}

static TraceStep read_events(TraceReader *reader, History *history, Problem *problem) {
    const size_t ces = (size_t)history->header.ces;
    Scan scan = {.history = history, .lanes = must_allocate(ces, sizeof(Lane))};
    history->bins = bins_create(work_track(ces));
    for (size_t ce = 0; ce < ces; ce++) {
        scan.lanes[ce].pid = NOBODY;
    }
    TraceLine event;
    TraceStep step = trace_reader_next(reader, &event, problem);
    for (; step == TRACE_EVENT; step = trace_reader_next(reader, &event, problem)) {
        advance(&scan, event.time);
        note_event(&scan, &event);
    }
    if (step == TRACE_END) {
        advance(&scan, event.time);
    }
    finish_lanes(&scan);
    history->window = clip(history, (Window){0, scan.now});
    tdestroy(scan.lives, free);
    free(scan.lanes);
    return step;
}

static bool read_history(const char *path, TraceReader *reader, History *history,
                         Problem *problem) {
    if (history->header.ces > HISTORY_MOST_CES) {
        return problem_set(problem, STATUS_USAGE, "%s: this chart has room for at most %d CEs",
                           path, HISTORY_MOST_CES);
    }
    const TraceStep step = read_events(reader, history, &history->warning);
    history->truncated = step == TRACE_TRUNCATED;
    if (step == TRACE_CORRUPT) {
        *problem = history->warning;
        return false;
    }
    if (history->window.from >= history->window.to) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: there is nothing to draw from cycle %" PRId64
                           ": the trace %s at cycle %" PRId64,
                           path, history->window.from, history->truncated ? "is truncated" : "ends",
                           history->window.to);
    }
    return true;
}

bool history_read(const char *path, Window window, History *history, Problem *problem) {
    *history = (History){.window = window};
    TraceReader *reader = trace_reader_open(path, problem);
    if (reader == NULL) {
        return false;
    }
    history->header = *trace_reader_header(reader);
    json_incref(history->header.object);
    const bool read = read_history(path, reader, history, problem);
    trace_reader_close(reader);
    return read;
}

void history_free(History *history) {
    json_decref(history->header.object);
    bins_free(&history->bins);
}

double history_edge(const History *history, size_t i, size_t columns) {
    return (double)(history->window.to - history->window.from) * (double)i / (double)columns;
}
