/* A lane carries one call at a time from a CE to a thread of the supervisor. */
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "support/status.h"

typedef void (*HostFunction)(void *argument);

typedef struct {
    sem_t vacant;
    sem_t requested;
    sem_t answered;
    _Atomic(HostFunction) function; /* NULL unless a call is under way. */
    void *argument;

    /* The supervisor's own. */
    pthread_t thread;
    bool open;
} Lane;

void lane_init(Lane *lane);
bool lane_open(Lane *lane, Problem *problem);
void lane_call(Lane *lane, HostFunction function, void *argument);
bool lane_is_busy(const Lane *lane);

/* Call once the CEs are gone. A call still under way is cancelled where it next blocks. */
void lane_close(Lane *lane);
