#include "sim/host/host_calls.h"

#include <string.h>

#include "support/waiting.h"

void lane_init(Lane *lane) {
    semaphore_init(&lane->vacant, 1);
    semaphore_init(&lane->requested, 0);
    semaphore_init(&lane->answered, 0);
}

static void *serve(void *argument) {
    Lane *lane = argument;
    for (;;) {
        semaphore_wait(&lane->requested);
        const HostFunction function = atomic_load(&lane->function);
        if (function == NULL) {
            return NULL;
        }
        function(lane->argument);
        atomic_store(&lane->function, NULL);
        sem_post(&lane->answered);
    }
}

bool lane_open(Lane *lane, Problem *problem) {
    const int error = pthread_create(&lane->thread, NULL, serve, lane);
    if (error != 0) {
        return problem_set(problem, STATUS_HOST, "cannot start a thread: %s", strerror(error));
    }
    lane->open = true;
    return true;
}

void lane_call(Lane *lane, HostFunction function, void *argument) {
    semaphore_wait(&lane->vacant);
    lane->argument = argument;
    atomic_store(&lane->function, function);
    sem_post(&lane->requested);
    semaphore_wait(&lane->answered);
    sem_post(&lane->vacant);
}

bool lane_is_busy(const Lane *lane) {
    return atomic_load(&lane->function) != NULL;
}

void lane_close(Lane *lane) {
    if (!lane->open) {
        return;
    }
    if (lane_is_busy(lane)) {
        pthread_cancel(lane->thread);
    }
    /* A request without a function ends the thread. */
    sem_post(&lane->requested);
    pthread_join(lane->thread, NULL);
    lane->open = false;
}
