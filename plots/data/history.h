/* What happened when in one trace, at the resolution of a picture: the data of the timeline and
 * runnable charts. The trace is read once, and memory grows only with its number of CEs.
 *
 * A trace says how much of the time between two events of a CE was work, but not which part, so
 * the work is spread evenly. A CE without a process counts as idle until the process that it starts
 * next is ready. From then on it counts as fetching that process, which is overhead. */
#pragma once

#include "plots/data/bins.h"
#include "traces/model/trace_model.h"
#include "traces/read/reader.h"

enum {
    HISTORY_MAX_CES = 1024,
    HISTORY_MAX_STAYS = 400,
    HISTORY_MAX_MARKS = 120,
};

/* Events that the timeline shows as points. */
typedef enum {
    MARK_STEAL,
    MARK_MIGRATION,
    MARK_COLLECTION,
    MARK_KIND_COUNT,
} MarkKind;

/* The tracks of History.bins. Those of a CE are shares of the time outside collections. */
enum {
    TRACK_STATES = 0,                              /* Plus a TracedState: how many processes. */
    TRACK_MARKS = TRACK_STATES + LIVE_STATE_COUNT, /* Plus a MarkKind: how many marks. */
    TRACK_COLLECTING = TRACK_MARKS + MARK_KIND_COUNT,
    TRACK_CES,
};

static inline size_t work_track(size_t ce) {
    return TRACK_CES + 2 * ce;
}

static inline size_t overhead_track(size_t ce) {
    return work_track(ce) + 1;
}

typedef struct {
    int64_t time;
    int64_t ce;
} Mark;

/* A count may exceed the length of its array, which then holds only the earliest items. */
typedef struct {
    TraceHeader header; /* Holds a reference to header.object. */
    CycleRange range;   /* Ends no later than the trace. */
    Bins bins;          /* Their time 0 is range.from. */
    Stay stays[HISTORY_MAX_STAYS];
    size_t stay_count;
    Mark marks[MARK_KIND_COUNT][HISTORY_MAX_MARKS];
    size_t mark_counts[MARK_KIND_COUNT];
    bool truncated;
    Problem warning; /* Says where, if the trace is truncated. */
} History;

/* The caller frees `history` even on failure, which has STATUS_USAGE. */
bool history_read(const char *path, CycleRange range, History *history, Problem *problem);
void history_free(History *history);

/* Where column i begins, in the bins' time, if the range is cut into `columns`. */
double history_edge(const History *history, size_t i, size_t columns);
