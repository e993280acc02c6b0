/* Does numbered jobs in child OS processes. A child does one job after another, so that the
 * parent, which grows as answers come in, is not forked for each. A child that dies loses only its
 * job, and is replaced. The parent must have no other threads. Children die with the parent. */
#pragma once

#include <jansson.h>

#include "support/status.h"

enum {
    MAX_PARALLEL_JOBS = 512
};

typedef struct {
    size_t count;
    void *context;

    /* Called in the child. Returns a new object. */
    json_t *(*work)(void *context, size_t job);

    /* Called in the parent, as each job ends, and takes over `answer`. That is NULL when the
     * child was lost, and only then is there a `loss`. Once it returns false, no job starts. */
    bool (*finish)(void *context, size_t job, json_t *answer, const Problem *loss);
} Jobs;

/* The host cores that this OS process may use. */
size_t jobs_host_cores(void);

/* Finishes every job, with at most `limit` at a time, unless it is told to stop. */
void jobs_run(const Jobs *jobs, size_t limit);
