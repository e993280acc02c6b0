/* The one state machine that turns a trace's events into processes and their stays on CEs. Every
 * tool that shows a trace feeds it the events in order, and asks it about the state between them.
 *
 *              start            suspend
 *   spawn -> READY --> RUNNING ---------> WAITING        terminate: from any state to ENDED
 *              ^                             |
 *              +---------- resume -----------+
 *
 * Any sequence of events is safe, because these hold whatever a file says:
 *  - A CE runs at most one process, and a process runs on at most one CE. If a process starts on a
 *    busy CE, the one that was there begins to wait.
 *  - Every `start` begins exactly one stay, and the stays on one CE never overlap.
 *  - A process that changes state without having been spawned is made on the spot.
 *
 * Memory grows with the number of distinct source positions, not of events or processes. */
#pragma once

#include <stdio.h>

#include "traces/model/paged_array.h"
#include "traces/read/trace_line.h"

typedef enum {
    TRACED_RUNNING,
    TRACED_READY,
    TRACED_WAITING,
    TRACED_ENDED,
    LIVE_STATE_COUNT = TRACED_ENDED,
} TracedState;

extern const char *const live_state_names[LIVE_STATE_COUNT];

/* How a process became ready. Events tell no more than this about the scheduler's queues. */
typedef enum {
    READY_NEW,
    READY_PREEMPTED,
    READY_RESUMED,
    READY_MIGRATED,
} ReadyCause;

/* A number that is not known is EVENT_ABSENT, and a text is "". Texts last as long as the model. */
typedef struct {
    int64_t pid;
    int64_t parent;
    const char *kind;     /* The construct that made it, such as "future". */
    const char *origin;   /* The source position of that construct. */
    const char *position; /* The source position at which it was last seen. */
    const char *reason;   /* What it last suspended on, or how it ended. */
    int64_t awaited;      /* The future, closure or join that it last dealt with. */
    int64_t destination;  /* The CE to which it is about to migrate. */
    int64_t ce;           /* Where it entered its state; if READY_MIGRATED, where it is going. */
    int64_t since;        /* The cycle at which it entered its state, */
    int64_t order;        /* and the number of that event. */
    TracedState state;
    ReadyCause cause; /* While it is TRACED_READY. */
    bool killed;      /* It has been told to end. */
} TracedProcess;

typedef struct {
    int64_t from;
    int64_t to;
} CycleRange;

/* A stay is the time from a process's start on a CE until it leaves that CE. */
typedef struct {
    int64_t pid;
    int64_t ce;
    CycleRange during;
} Stay;

/* The stays that one event has ended. Only a senseless `start` can end two. */
typedef struct {
    Stay stays[2];
    size_t count;
} EndedStays;

/* Callers may read the first three members. */
typedef struct {
    int64_t ces;
    int64_t events;                   /* How many have been applied. */
    int64_t counts[TRACED_ENDED + 1]; /* Of the processes in each state. */
    int64_t *running;                 /* For each CE, the slot of its process, or 0. */
    PagedArray *slots;
    json_t *texts; /* One copy of each text. */
} TraceModel;

/* The state before the first event. */
TraceModel *trace_model_create(int64_t ces);
void trace_model_free(TraceModel *model);

/* The event's CE must exist, and times must not decrease. The reader checks both. */
EndedStays trace_model_apply(TraceModel *model, const TraceLine *event);

/* A process, live or ended, or NULL if there is none. The pointer is valid only until the next call
 * on the model. */
const TracedProcess *trace_model_process(const TraceModel *model, int64_t pid);
const TracedProcess *trace_model_running(const TraceModel *model, int64_t ce);

/* The stay of a running process, if it ended at `time`. */
static inline Stay stay_until(const TracedProcess *process, int64_t time) {
    return (Stay){process->pid, process->ce, {process->since, time}};
}

/* How many processes have not ended, and a new array of them, oldest first, for the caller to
 * free. */
size_t trace_model_live_count(const TraceModel *model);
TracedProcess *trace_model_live(const TraceModel *model);

/* A process's index, from 1, for tools that keep data of their own in a PagedArray. Pids are handed
 * out from 0, so only senseless ones share a slot, and those count as one process. */
static inline int64_t slot_of_pid(int64_t pid) {
    return 1 + (int64_t)(uint32_t)pid;
}

/* Appends a checkpoint to a temporary file and returns its offset, or goes back to one. It holds
 * only the live processes, and only the model that saved it can restore it. */
int64_t trace_model_save(const TraceModel *model, FILE *file);
void trace_model_restore(TraceModel *model, FILE *file, int64_t offset);
