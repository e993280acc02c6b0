/* A channel carries function calls from the CEs to a thread of the supervisor, one at a time. It
 * lies in the arena. */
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

    /* Only the supervisor uses these. */
    pthread_t thread;
    bool open;
} Channel;

void channel_init(Channel *channel);
bool channel_open(Channel *channel, Problem *problem);
void channel_call(Channel *channel, HostFunction function, void *argument);
bool channel_is_busy(const Channel *channel);

/* Call once the CEs are gone. A call still under way is cancelled where it next blocks. */
void channel_close(Channel *channel);
