/* A caller takes `vacant`, posts `requested` and waits for `answered`, which the thread posts. */
#include "sim/host/channel.h"

#include <string.h>

#include "support/waiting.h"

void channel_init(Channel *channel) {
    semaphore_init(&channel->vacant, 1);
    semaphore_init(&channel->requested, 0);
    semaphore_init(&channel->answered, 0);
}

static void *serve(void *argument) {
    Channel *channel = argument;
    for (;;) {
        semaphore_wait(&channel->requested);
        const HostFunction function = atomic_load(&channel->function);
        if (function == NULL) {
            return NULL;
        }
        function(channel->argument);
        atomic_store(&channel->function, NULL);
        sem_post(&channel->answered);
    }
}

bool channel_open(Channel *channel, Problem *problem) {
    const int error = pthread_create(&channel->thread, NULL, serve, channel);
    if (error != 0) {
        return problem_set(problem, STATUS_HOST, "cannot start a thread: %s", strerror(error));
    }
    channel->open = true;
    return true;
}

void channel_call(Channel *channel, HostFunction function, void *argument) {
    semaphore_wait(&channel->vacant);
    channel->argument = argument;
    atomic_store(&channel->function, function);
    sem_post(&channel->requested);
    semaphore_wait(&channel->answered);
    sem_post(&channel->vacant);
}

bool channel_is_busy(const Channel *channel) {
    return atomic_load(&channel->function) != NULL;
}

void channel_close(Channel *channel) {
    if (!channel->open) {
        return;
    }
    if (channel_is_busy(channel)) {
        pthread_cancel(channel->thread);
    }
    /* A request without a function ends the thread. */
    sem_post(&channel->requested);
    pthread_join(channel->thread, NULL);
    channel->open = false;
}
