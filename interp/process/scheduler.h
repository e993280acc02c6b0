/* Which CE runs which ready process: the one interface behind which the run queues sit. New
 * processes wait in one shared first-in, first-out queue. Resumed ones wait on the CE that resumed
 * them, last in, first out, and are looked at first. A priority comes before all that. All of this
 * is for ordered operations. */
#pragma once

#include "interp/process/runtime.h"

void schedule_new(Worker *worker, Process *process);
void schedule_resumed(Worker *worker, Process *process);

/* Takes a ready process out of its queue. */
void unschedule(Worker *worker, Process *process);

/* The running process gives up the CE, whose worker will look for another. */
void vacate(Worker *worker);

/* The process that this CE should run next, or NULL. */
Process *take_ready(Worker *worker);

/* Time slices. The first needs no ordered operation. */
bool slice_has_expired(const Worker *worker);
void renew_slice(Worker *worker);

/* Whether any ready process could use this CE. */
bool has_rival(const Worker *worker);

/* Moves this CE's resumed processes to the back of the shared queue. */
void share_resumed(Worker *worker);

/* Parks until there may be something to do. */
void stand_idle(Worker *worker);

/* Whether this CE, having found no work, is the last that could have made any. */
bool is_last_awake(const Worker *worker);
