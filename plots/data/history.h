/* What happened when in one trace, at the resolution of a picture. The trace is read once, and
 * memory grows only with its CEs and the processes alive at a time.
 *
 * A trace says how much of the time between two events of a CE was work, but not which part, so
 * the work is spread evenly. A CE without a process is idle until the one it starts next is ready;
 * from then on it is fetching that process, which is overhead. */
#pragma once

#include "plots/data/bins.h"
#include "traces/read/reader.h"

enum {
    HISTORY_MOST_CES = 1024,
    HISTORY_MOST_STINTS = 400,
    HISTORY_MOST_MARKS = 120,
};

typedef enum {
    STATE_RUNNING,
    STATE_READY,
    STATE_WAITING,
    STATE_COUNT,
} HistoryState;

typedef enum {
    MARK_STEAL,
    MARK_MIGRATION,
    MARK_COLLECTION,
    MARK_KIND_COUNT,
} MarkKind;

/* The tracks of History.bins. Those of a CE are shares of the time outside collections. */
enum {
    TRACK_STATES = 0,                         /* Plus a HistoryState: so many processes. */
    TRACK_MARKS = TRACK_STATES + STATE_COUNT, /* Plus a MarkKind: counted. */
    TRACK_COLLECTING = TRACK_MARKS + MARK_KIND_COUNT,
    TRACK_CES,
};

static inline size_t work_track(size_t ce) {
    return TRACK_CES + 2 * ce;
}

static inline size_t overhead_track(size_t ce) {
    return work_track(ce) + 1;
}

/* In cycles. */
typedef struct {
    int64_t from;
    int64_t to;
} Window;

/* A process's stay on a CE. */
typedef struct {
    Window during;
    int64_t ce;
    int64_t pid;
} Stint;

typedef struct {
    int64_t time;
    int64_t ce;
} Mark;

/* A count may exceed its array, which then holds only the first. */
typedef struct {
    TraceHeader header; /* Holds a reference to header.object. */
    Window window;      /* Ends no later than the trace. */
    Bins bins;          /* Their time 0 is window.from. */
    Stint stints[HISTORY_MOST_STINTS];
    size_t stint_count;
    Mark marks[MARK_KIND_COUNT][HISTORY_MOST_MARKS];
    size_t mark_counts[MARK_KIND_COUNT];
    bool truncated;
    Problem warning; /* Says where, if the trace is truncated. */
} History;

/* The caller frees `history` even on failure, which has STATUS_USAGE. */
bool history_read(const char *path, Window window, History *history, Problem *problem);
void history_free(History *history);

/* Where column i begins, in the bins' time, if the window is cut into `columns`. */
double history_edge(const History *history, size_t i, size_t columns);
