/* The host's clocks, and semaphores that work between OS processes and ignore signals.
 * Nothing read here may reach the results of a simulated run. */
#pragma once

#include <errno.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NS_PER_MILLISECOND INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)

static inline int64_t clock_ns(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static inline int64_t wall_ns(void) {
    return clock_ns(CLOCK_MONOTONIC);
}

static inline struct timespec timespec_from_ns(int64_t ns) {
    return (struct timespec){.tv_sec = ns / NS_PER_SECOND, .tv_nsec = ns % NS_PER_SECOND};
}

static inline void semaphore_init(sem_t *semaphore, unsigned count) {
    sem_init(semaphore, 1, count);
}

static inline void semaphore_wait(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

/* Tries to take the semaphore without sleeping, for about `ns`. Returns whether it did. */
static inline bool semaphore_spin(sem_t *semaphore, int64_t ns) {
    const int tries_per_clock_reading = 256;
    for (int64_t deadline = 0; deadline == 0 || wall_ns() < deadline;) {
        for (int i = 0; i < tries_per_clock_reading; i++) {
            if (sem_trywait(semaphore) == 0) {
                return true;
            }
#if defined(__x86_64__)
            __builtin_ia32_pause(); /* Another thread of this core may have work to do. */
#endif
        }
        deadline = deadline != 0 ? deadline : wall_ns() + ns;
    }
    return false;
}

/* May return early, so the caller must test what it is waiting for. */
static inline void semaphore_wait_at_most(sem_t *semaphore, int64_t ns) {
    const struct timespec deadline = timespec_from_ns(wall_ns() + ns);
    sem_clockwait(semaphore, CLOCK_MONOTONIC, &deadline);
}
