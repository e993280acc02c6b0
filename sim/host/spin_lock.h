/* A real lock on the host, for a few instructions' work in shared memory. Unlike a SimLock it
 * takes no simulated time. Never wait for the turn or park while holding one. */
#pragma once

#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    atomic_bool held;
} SpinLock;

/* There may be more CEs than host cores, so whoever is to clear the flag may need this core. */
static inline void spin_while(const atomic_bool *flag) {
    const unsigned looks_per_yield = 1024;
    for (unsigned looks = 1; atomic_load(flag); looks++) {
        if (looks % looks_per_yield == 0) {
            sched_yield();
        }
    }
}

static inline void spin_lock(SpinLock *lock) {
    while (atomic_exchange_explicit(&lock->held, true, memory_order_acquire)) {
        spin_while(&lock->held);
    }
}

static inline void spin_unlock(SpinLock *lock) {
    atomic_store_explicit(&lock->held, false, memory_order_release);
}
