/* A lock algorithm says what it costs to pass through one of the runtime's locks. It is an estimate
 * by formula, and is not executed: the ordered operation around the lock gives the exclusion.
 *
 * To add one, write NAME_lock in sim/locks/NAME.c and a row in sim/config/lock_algorithms.def. */
#pragma once

#include "sim/ce.h"

/* The prices of the memory operations that a lock is made of. */
typedef struct {
    Cycles atomic;   /* A test-and-set or a swap, including the time to fetch the word. */
    Cycles transfer; /* Reading or writing a word that another CE wrote last. */
    Cycles own;      /* Writing a word that this CE wrote last. */
} LockPrices;

/* What a CE finds when it comes to a lock that is taken. */
typedef struct {
    Cycles wait;    /* The time until those ahead of it have all released the lock. */
    Cycles waiters; /* How many CEs are spinning, itself included. */
    Cycles hold;    /* The length of its own critical section. */
} Contention;

/* What spinning costs the CE, and the load that it puts on memory, which delays other CEs. */
typedef struct {
    Cycles delay;    /* From the release until this CE has the lock. */
    Cycles accesses; /* Memory accesses, spread evenly over the wait and the delay. */
    Cycles joining;  /* How long it keeps memory busy as it arrives. */
    Cycles handing;  /* How long it keeps memory busy as the lock is handed to it. */
} SpinCost;

typedef struct {
    SpinCost (*spin)(const Hardware *hardware, LockPrices prices, Contention found);
    /* The memory cycles of taking and releasing the lock. `waited` says whether the CE has spun. */
    Cycles (*take_and_release)(const Hardware *hardware, LockPrices prices, bool waited);
} LockModel;

#define LOCK_ALGORITHM(enumerator, name) extern const LockModel name##_lock;
#include "sim/config/lock_algorithms.def"
#undef LOCK_ALGORITHM

/* One test-and-set and one store, for the algorithms that need no more. */
Cycles tas_take_and_release(const Hardware *hardware, LockPrices prices, bool waited);

/* How many accesses would keep the path to a word busy for this long. */
static inline Cycles as_accesses(LockPrices prices, Cycles busy) {
    return busy / cycles_max(prices.transfer, 1);
}

/* The accesses of a CE that spins without pausing. The lock's word serves one CE at a time, so the
 * waiters share its time equally. */
static inline Cycles nonstop_accesses(LockPrices prices, Contention found, Cycles delay) {
    return as_accesses(prices, (found.wait + delay) / found.waiters);
}
