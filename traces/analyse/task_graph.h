/* Finds the work and the span of a run. For every process it keeps the longest chain of work that
 * the process depends on so far; docs/analysis.md says what a dependency is. The graph itself is
 * never stored, and whatever grows with the trace is in a PagedArray. Any sequence of events is
 * safe: one about a process that cannot exist is counted and skipped. */
#pragma once

#include "traces/analyse/balance.h"
#include "traces/analyse/sites.h"
#include "traces/model/trace_model.h"

/* The longest chain that leads to some point in a process. */
typedef struct {
    int64_t cycles;
    int64_t last_step; /* 0 for none. */
    int64_t measured;  /* The longest chain, perhaps another, of work inside `measure` only. */
} Chain;

/* The work of one process between two events. A chain is a list of steps, linked backwards. */
typedef struct {
    int64_t previous;
    int64_t cycles;
    int64_t from;
    int64_t until;
    int64_t event; /* The event_key of the later one. */
    uint32_t site;
} ChainStep;

typedef enum {
    FATE_RUNNABLE,
    FATE_WAITING,
    FATE_FINISHED,
    FATE_KILLED,
    FATE_COUNT,
} Fate;

/* What the analysis knows of a process, beyond its TracedProcess. */
typedef struct {
    Chain chain;
    int64_t work;
    int64_t measured_work;
    int64_t older_sibling; /* In the same join; EVENT_ABSENT for none. */
    int64_t operand;       /* Its index in its join; EVENT_ABSENT if it has none. */
    int64_t closure;       /* The exclusive closure that it holds, or EVENT_ABSENT. */
    int64_t future;        /* The future that it waits for, or EVENT_ABSENT. */
    int64_t since;         /* When it began to wait for a future or a closure. */
    uint32_t site;
    Fate fate;        /* Set after the last event, by add_processes. */
    bool queued;      /* At an exclusive closure or a mutex. */
    bool given_mutex; /* That is why it is about to be resumed. */
    bool used;        /* It has been forced, or has written output or called a closure. */
} Task;

typedef struct {
    int64_t entries;
    int64_t waits;
    int64_t waited;
    int64_t held;
    int64_t entered_at;
    uint32_t site; /* Of the first call. */
} ExclusiveClosure;

typedef struct {
    int64_t time;           /* Of its last event. */
    int64_t measured_clock; /* At its last event. */
    int64_t work;
    int64_t events;    /* Without collections. */
    double idle_share; /* The Balance's, at its last event. */
    Chain redirection; /* The running process depends on this from its next event on. */
} CeWork;

typedef struct {
    TraceModel *model;
    Sites sites;
    PagedArray *tasks;    /* By pid. */
    PagedArray *steps;    /* From 1. */
    PagedArray *joins;    /* By id. */
    PagedArray *closures; /* By id. */
    CeWork *ces;          /* By CE. */
    int64_t task_count;
    int64_t step_count;
    int64_t closure_count;

    int64_t events;
    int64_t senseless_events;
    int64_t time;
    int64_t work;
    Chain longest;         /* Ends with the run, a future or a spawned process. */
    Chain longest_of_all;  /* For a run that did not come to its end. */
    int64_t critical_step; /* The last of the span's, once the graph has been analysed. */
    uint32_t main_site;    /* Where the main process was last seen. */

    Balance balance;
    int64_t queueing; /* How many processes queue at exclusive closures. */

    bool has_measure;
    int64_t measure_depth;
    int64_t measured_clock; /* Advances only inside `measure`. */
    int64_t measured_work;
} TaskGraph;

/* Saturates, because a damaged trace may hold any number. */
static inline void add_cycles(int64_t *sum, int64_t cycles) {
    if (__builtin_add_overflow(*sum, cycles, sum)) {
        *sum = INT64_MAX;
    }
}

void task_graph_init(TaskGraph *graph, int64_t ces);
void task_graph_free(TaskGraph *graph);

/* Times must not decrease, and the CE must exist. */
void task_graph_add(TaskGraph *graph, const TraceLine *event);

/* Ends a phase of the Balance. Call it once more after the last event. */
void task_graph_end_phase(TaskGraph *graph);

/* What has become of a process so far. */
Fate fate_of(const TracedProcess *process);
