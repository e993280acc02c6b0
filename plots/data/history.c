/* Each event closes the interval since the last event of its CE, which is then spread over the bins
 * as work, overhead or nothing (idle). Who runs, and how many are ready, comes from the model. */
#include "plots/data/history.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "support/memory.h"

typedef struct {
    int64_t drawn_until;
    int64_t paused;  /* The cycles of collection since drawn_until. */
    double occupied; /* The cycles so far in which the CE had a process, */
    double work;     /* and how many of them were work. */
} CeRow;

typedef struct {
    History *history;
    TraceModel *model;
    CeRow *rows;
    int64_t now;
    int64_t collected_until;
} Scan;

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static CycleRange clip(const History *history, CycleRange cycles) {
    return (CycleRange){later(cycles.from, history->range.from),
                        cycles.to < history->range.to ? cycles.to : history->range.to};
}

static void spread(History *history, size_t track, CycleRange cycles, double rate) {
    cycles = clip(history, cycles);
    if (cycles.from < cycles.to) {
        bins_spread(&history->bins, track, (double)(cycles.from - history->range.from),
                    (double)(cycles.to - history->range.from), rate);
    }
}

static void mark(History *history, MarkKind kind, int64_t time, int64_t ce) {
    if (time < history->range.from || time > history->range.to) {
        return;
    }
    bins_count(&history->bins, TRACK_MARKS + (size_t)kind, (double)(time - history->range.from));
    if (history->mark_counts[kind] < HISTORY_MAX_MARKS) {
        history->marks[kind][history->mark_counts[kind]] = (Mark){time, ce};
    }
    history->mark_counts[kind]++;
}

static void advance(Scan *scan, int64_t time) {
    for (size_t state = 0; state < LIVE_STATE_COUNT; state++) {
        spread(scan->history, TRACK_STATES + state, (CycleRange){scan->now, time},
               (double)scan->model->counts[state]);
    }
    scan->now = time;
}

/* Draws a CE up to now. It was idle before `busy_from`, and worked for `share` of the rest. */
static void draw_row(Scan *scan, size_t ce, int64_t busy_from, double share) {
    CeRow *row = &scan->rows[ce];
    const CycleRange busy = {later(row->drawn_until, busy_from), scan->now};
    spread(scan->history, work_track(ce), busy, share);
    spread(scan->history, overhead_track(ce), busy, 1 - share);
    row->drawn_until = scan->now;
    row->paused = 0;
}

static void draw_running(Scan *scan, size_t ce, int64_t work) {
    CeRow *row = &scan->rows[ce];
    const double length = (double)(scan->now - row->drawn_until - row->paused);
    const double share = length > 0 ? fmin(1, (double)later(work, 0) / length) : 0;
    row->work += share * length;
    row->occupied += length;
    draw_row(scan, ce, 0, share);
}

static void add_stay(History *history, Stay stay) {
    stay.during = clip(history, stay.during);
    if (stay.during.from < stay.during.to && history->stay_count++ < HISTORY_MAX_STAYS) {
        history->stays[history->stay_count - 1] = stay;
    }
}

/* The event comes at the end of a collection, during which every CE stood still. */
static void note_collection(Scan *scan, const TraceLine *event) {
    const int64_t cycles = later(event->amount, 0);
    const int64_t begin = later(scan->now - cycles, scan->collected_until);
    scan->collected_until = scan->now;
    spread(scan->history, TRACK_COLLECTING, (CycleRange){begin, scan->now}, 1);
    mark(scan->history, MARK_COLLECTION, begin, event->ce);
    for (int64_t ce = 0; ce < scan->history->header.ces; ce++) {
        scan->rows[ce].paused += scan->now - later(begin, scan->rows[ce].drawn_until);
    }
}

/* Draws the event's CE up to now. It must see the model as it was before the event. */
static void draw_until(Scan *scan, const TraceLine *event) {
    const size_t ce = (size_t)event->ce;
    if (trace_model_running(scan->model, event->ce) != NULL) {
        draw_running(scan, ce, event->work);
    } else if (event->kind == EVENT_START || event->kind == EVENT_STEAL) {
        const TracedProcess *next = trace_model_process(scan->model, event->pid);
        draw_row(scan, ce, next != NULL ? next->since : scan->now, 0);
    } else {
        draw_row(scan, ce, 0, 0);
    }
}

static void note_event(Scan *scan, const TraceLine *event) {
    if (event->kind == EVENT_GC) {
        note_collection(scan, event);
    } else if (event->pid != EVENT_ABSENT) {
        draw_until(scan, event);
        const EndedStays ended = trace_model_apply(scan->model, event);
        for (size_t i = 0; i < ended.count; i++) {
            add_stay(scan->history, ended.stays[i]);
        }
        if (event->kind == EVENT_STEAL || event->kind == EVENT_MIGRATE) {
            mark(scan->history, event->kind == EVENT_STEAL ? MARK_STEAL : MARK_MIGRATION, scan->now,
                 event->ce);
        }
    }
}

/* No event reports the last work of a process that is still running at the end, so it is drawn
 * with its CE's mean share of work. */
static void finish_rows(Scan *scan) {
    for (size_t ce = 0; ce < (size_t)scan->history->header.ces; ce++) {
        const CeRow *row = &scan->rows[ce];
        const TracedProcess *running = trace_model_running(scan->model, (int64_t)ce);
        if (running != NULL) {
            draw_row(scan, ce, 0, row->occupied > 0 ? row->work / row->occupied : 1);
            add_stay(scan->history, stay_until(running, scan->now));
        }
    }
}

static TraceStep read_events(TraceReader *reader, History *history, Problem *problem) {
    const size_t ces = (size_t)history->header.ces;
    Scan scan = {.history = history,
                 .model = trace_model_create(history->header.ces),
                 .rows = must_allocate(ces, sizeof(CeRow))};
    history->bins = bins_create(work_track(ces));
    TraceLine event;
    TraceStep step = trace_reader_next_fast(reader, &event, problem);
    for (; step == TRACE_EVENT; step = trace_reader_next_fast(reader, &event, problem)) {
        advance(&scan, event.time);
        note_event(&scan, &event);
    }
    if (step == TRACE_END) {
        advance(&scan, event.time);
    }
    finish_rows(&scan);
    history->range = clip(history, (CycleRange){0, scan.now});
    trace_model_free(scan.model);
    free(scan.rows);
    return step;
}

static bool read_history(const char *path, TraceReader *reader, History *history,
                         Problem *problem) {
    if (history->header.ces > HISTORY_MAX_CES) {
        return problem_set(problem, STATUS_USAGE, "%s: this chart has room for at most %d CEs",
                           path, HISTORY_MAX_CES);
    }
    const TraceStep step = read_events(reader, history, &history->warning);
    history->truncated = step == TRACE_TRUNCATED;
    if (step == TRACE_CORRUPT) {
        *problem = history->warning;
        return false;
    }
    if (history->range.from >= history->range.to) {
        return problem_set(problem, STATUS_USAGE,
                           "%s: there is nothing to draw from cycle %" PRId64
                           ": the trace %s at cycle %" PRId64,
                           path, history->range.from, history->truncated ? "is truncated" : "ends",
                           history->range.to);
    }
    return true;
}

bool history_read(const char *path, CycleRange range, History *history, Problem *problem) {
    *history = (History){.range = range};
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
    return (double)(history->range.to - history->range.from) * (double)i / (double)columns;
}
