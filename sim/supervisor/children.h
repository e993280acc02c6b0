/* The OS processes in which the CEs run: one for each CE, or one for all under `single`. */
#pragma once

#include <sys/types.h>

#include "sim/engine/state.h"

typedef struct {
    Sim *sim;
    CeProgram program;
    void *argument;
    uint32_t count;
    pid_t pids[MAX_CES]; /* 0 once reaped. */
} Children;

/* The children wait for children_release. Call children_kill even after a failure. */
bool children_fork(Children *children, Problem *problem);
void children_release(const Children *children);

/* Fails if one has died without ending the run. A stopped process is alive. */
bool children_check(Children *children, Problem *problem);

/* Returns when all are gone. */
void children_kill(Children *children);
