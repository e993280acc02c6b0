/* A lock algorithm says what it costs to pass through one of the runtime's locks. It is an estimate
 * by formula, and is not executed: the ordered operation around the lock gives the exclusion.
 * scripts/lock_error.py measures each against the same lock of (paisim locks).
 *
 * To add one, write NAME_lock in sim/locks/NAME.c and a row in sim/config/lock_algorithms.def. */
#pragma once

#include "sim/engine/state.h"
#include "sim/memory/line_prices.h"

/* A CE that comes to a lock. */
typedef struct {
    const Sim *sim;
    uint32_t ce;
    uint32_t last_ce; /* The CE before it; itself, if the lock is new. */
    Cycles hold;      /* The length of its critical section, and so of the others'. */
    LinePrices fetch; /* Of the lock's line, from the CE before it. */
    LinePrices kept;  /* Of that line, when no other CE has used it since this one. */
} Pass;

/* What it finds if the lock is taken. */
typedef struct {
    Cycles wait;    /* The time until those ahead of it have all released the lock. */
    Cycles waiters; /* How many CEs are spinning, itself included. */
    Cycles
        absence; /* The time since it left this lock, or CYCLES_NEVER if it has been elsewhere. */
    LinePrices crowd; /* Of the lock's line, between any two CEs. */
} Contention;

/* The memory cycles of a pass that meets no other CE. */
typedef struct {
    Cycles take;
    Cycles release;
} FreeCost;

/* What spinning costs the CE, and the load that it puts on memory, which delays other CEs. */
typedef struct {
    Cycles delay;   /* From the end of the wait until this CE has the lock. */
    Cycles busy;    /* How long it keeps memory busy, spread evenly over the wait and the delay. */
    Cycles joining; /* How long it keeps memory busy as it arrives. */
    Cycles handing; /* How long it keeps memory busy as the lock is handed to it. */
} SpinCost;

typedef struct {
    FreeCost (*free)(const Pass *pass);
    SpinCost (*spin)(const Pass *pass, const Contention *found);
} LockModel;

#define LOCK_ALGORITHM(enumerator, name) extern const LockModel name##_lock;
#include "sim/config/lock_algorithms.def"
#undef LOCK_ALGORITHM

/* ---- one_word.c: what the locks that are a single word have in common ---- */

/* One test-and-set and one store. */
FreeCost test_and_set_free(const Pass *pass);

/* Whether the holder releases the lock before a waiter's access can see it held. `first_access` is
 * what that access costs. */
bool hold_goes_unseen(const Pass *pass, const Contention *found, Cycles first_access);

/* The cost of spinning at such a lock. `take` is what taking it costs. */
SpinCost unseen_spin(const Pass *pass, Cycles take);

/* The delay when the releasing store queues behind failing tries that take `tries_ahead` cycles,
 * of which the first is half done. The store then fetches the line, and so does the winner. */
Cycles test_and_set_hand_over(const Pass *pass, const Contention *found, Cycles tries_ahead);

/* The share of a CE that spins without pausing, as the lock's word serves one CE at a time. */
static inline Cycles nonstop_busy(const Contention *found, Cycles delay) {
    return (found->wait + delay) / found->waiters;
}
