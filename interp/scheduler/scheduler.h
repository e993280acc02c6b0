/* Which CE runs which ready process: the one interface behind which the run queues sit. All of it
 * is for ordered operations. A CE takes, in this order:
 *
 *   1. a stack that has been swapped to it;
 *   2. a process with a priority above 0;
 *   3. the process that it resumed last;
 *   4. the older of the first in the shared queue and the first that is reserved for it;
 *   5. the process that another CE resumed first;
 *   6. a process with a priority below 0. */
#pragma once

#include "interp/runtime/runtime.h"

/* Makes the worker one of the runtime's. It starts out looking for work. */
void enrol_worker(Runtime *runtime, Worker *worker);

/* A process that is bound to a CE is reserved for it, whichever of these is called. */
void schedule_new(Worker *worker, Process *process);
void schedule_resumed(Worker *worker, Process *process);
void schedule_reserved(Worker *worker, Worker *owner, Process *process);
void schedule_arrival(Worker *worker, Worker *destination, Process *process);

/* Takes a ready process out of its queue. */
void unschedule(Worker *worker, Process *process);

/* The running process gives up the CE, whose worker will look for another. */
void vacate(Worker *worker);

/* For a worker that gets a process without looking. */
void stop_seeking(const Worker *worker);

/* The process that this CE should run next, or NULL. */
Process *take_ready(Worker *worker);

/* Whether any ready process could use this CE. */
bool has_rival(const Worker *worker);

/* Moves this CE's resumed processes to the back of the shared queue. */
void share_resumed(Worker *worker);

/* If a CE is idle, interrupts another that has lazy tasks to give. */
void ask_for_lazy_work(const Worker *worker);

/* Parks until there may be something to do. */
void stand_idle(Worker *worker);

/* Whether this CE, having found no work, is the last that could have made any. */
bool is_last_awake(const Worker *worker);
