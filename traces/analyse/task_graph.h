/* Follows a trace's events and finds, for every process, the longest chain of work that it depends
 * on. docs/analysis.md says what a dependency is. Whatever grows with the trace is in a Spill.
 * Any sequence of events is safe: one that makes no sense is counted and passed over. */
#pragma once

#include "traces/analyse/sites.h"
#include "traces/read/spill.h"
#include "traces/read/typed_event.h"

/* The longest chain that leads to some moment of a process. */
typedef struct {
    int64_t cycles;
    int64_t last_step; /* 0 for none. */
    int64_t measured;  /* The longest if only work inside `measure` counts; maybe another chain. */
} Chain;

/* A stretch of one process between two events. */
typedef struct {
    int64_t previous;
    int64_t cycles;
    uint32_t site;
} Step;

typedef enum {
    TASK_UNKNOWN,
    TASK_RUNNABLE,
    TASK_WAITING,
    TASK_FINISHED,
    TASK_KILLED,
} TaskState;

typedef struct {
    Chain chain;
    int64_t work;
    int64_t parent;
    int64_t older_sibling; /* In the same join; EVENT_ABSENT for none. */
    int64_t operand;       /* Its place in its join; EVENT_ABSENT if it has none. */
    int64_t closure;       /* The one that it holds, or EVENT_ABSENT. */
    int64_t future;        /* The one that it waits for, or EVENT_ABSENT. */
    int64_t since;         /* When it began to wait for a future or a closure. */
    uint32_t site;
    TaskState state;
    uint16_t ce; /* Where it ran last. */
    bool queued; /* At a closure. */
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
    int64_t running;        /* EVENT_ABSENT for none. */
    int64_t time;           /* Of its last event. */
    int64_t measured_clock; /* Likewise. */
    int64_t work;
    Chain redirection; /* What the running process comes to depend on by its next event. */
} Lane;

typedef struct {
    Sites sites;
    Spill *tasks;    /* By pid. */
    Spill *steps;    /* From 1. */
    Spill *joins;    /* By id. */
    Spill *closures; /* By id. */
    Lane *lanes;     /* By CE. */
    int64_t task_count;
    int64_t step_count;
    int64_t closure_count;

    int64_t events;
    int64_t senseless_events;
    int64_t time;
    int64_t work;
    Chain longest;        /* To the end of the run, of a future or of a spawned process. */
    Chain longest_of_all; /* For a run that did not come to its end. */
    uint32_t main_site;   /* Where the main process was last seen. */

    int64_t measure_depth;
    int64_t measured_clock; /* Runs only inside `measure`. */
    int64_t measured_work;
} TaskGraph;

/* Sums stop at the largest number, whatever a file claims. */
static inline void add_cycles(int64_t *sum, int64_t cycles) {
    if (__builtin_add_overflow(*sum, cycles, sum)) {
        *sum = INT64_MAX;
    }
}

void task_graph_init(TaskGraph *graph, int64_t ces);
void task_graph_free(TaskGraph *graph);

/* Times must not decrease, and the CE must exist. */
void task_graph_add(TaskGraph *graph, const TypedEvent *event);

/* Fails with STATUS_HOST if a temporary file did. */
bool task_graph_check(const TaskGraph *graph, Problem *problem);
