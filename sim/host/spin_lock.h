/* A real lock on the host, for a few instructions' work in shared memory. Unlike a SimLock it
 * takes no simulated time. Never wait for the turn or park while holding one. */
#pragma once

#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    atomic_bool held;
} SpinLock;

static inline void spin_lock(SpinLock *lock) {
    /* There may be more CEs than host cores, so the holder may need this core. */
    while (atomic_exchange_explicit(&lock->held, true, memory_order_acquire)) {
        sched_yield();
    }
}

static inline void spin_unlock(SpinLock *lock) {
    atomic_store_explicit(&lock->held, false, memory_order_release);
}
