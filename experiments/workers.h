/* Does numbered jobs, each in an OS process of its own, so that none can affect another.
 * The caller must have no other threads and no other children. Workers die with the caller. */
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
     * worker was lost, and then `loss` says how. After it has returned false, no more jobs start.
     */
    bool (*finish)(void *context, size_t job, json_t *answer, const Problem *loss);
} Jobs;

/* The host cores that this process may use. */
size_t workers_available(void);

/* Finishes every job, with at most `limit` at a time, unless it is told to stop. */
void workers_run(const Jobs *jobs, size_t limit);
