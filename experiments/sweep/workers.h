/* Does numbered jobs in worker OS processes. A worker does one job after another, so that the
 * caller, which grows as answers come in, is not forked for each. A worker that dies loses only its
 * job, and is replaced. The caller must have no other threads. Workers die with the caller. */
#pragma once

#include <jansson.h>

#include "support/status.h"

enum {
    MAX_WORKERS = 512
};

typedef struct {
    size_t count;
    void *context;

    /* Called in the worker. Returns a new object. */
    json_t *(*work)(void *context, size_t job);

    /* Called in the caller, as jobs happen to end, and takes over `answer`. That is NULL when the
     * worker was lost, and only then is there a `loss`. Once it returns false, no job starts. */
    bool (*finish)(void *context, size_t job, json_t *answer, const Problem *loss);
} Jobs;

/* The host cores that this process may use. */
size_t workers_available(void);

/* Finishes every job, with at most `limit` at a time, unless it is told to stop. */
void workers_run(const Jobs *jobs, size_t limit);
