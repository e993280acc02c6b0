/* Atomic operations: a program's loads, stores and read-modify-writes of a word that has a cache
 * line to itself. The word lies in host memory, and the software changes it. This interface says
 * when that happens. Under a simulated engine, one operation is these calls, in this order, inside
 * one ordered operation:
 *
 *     atomic_begin, perhaps atomic_sleep, atomic_access, (the software's own effect), atomic_end
 *
 * Under `native` the calls are the same, but need no ordered operation. */
#pragma once

#include "sim/ce.h"

/* The simulated address of a new line, homed at this CE's node. The CE is charged for writing it.
 */
uint64_t atomic_create(Ce *ce);

/* An operation is a retry if the CE's previous one was on the same line, came from the same `site`
 * in the program and changed nothing, and the CE has written nothing since. The time from one to
 * the other is a lap of a spin loop.
 *
 * Returns 0 if this is no retry. Otherwise it returns 1, plus the number of laps in a row during
 * which nothing that the CE reads has changed. */
uint64_t atomic_begin(Ce *ce, uint64_t address, uintptr_t site);

/* Call it only if atomic_begin returned 2 or more, and the software is in just the state of a lap
 * ago. Every further lap is then the same. So the CE sleeps, and is charged for whole laps, until
 * something that it can see changes, it is interrupted, or no more laps fit before `until`.
 * Returns false if no CE is left that could ever wake it. */
bool atomic_sleep(Ce *ce, Cycles until);

/* Waits for the line. Other CEs may act meanwhile. It returns when the operation takes effect. */
void atomic_access(Ce *ce, uint64_t address, Access access);

/* `changed` says whether the word now has another value. */
void atomic_end(Ce *ce, Access access, bool changed);

/* Says that the CE has read something that can change without a write, such as the clock. */
void atomic_stay_awake(Ce *ce);

/* Wakes every sleeping CE, after a write that the memory model does not follow. */
void atomic_wake_all(Ce *ce);
