/* Which CE runs which ready process. A CE takes, in this order:
 *
 *   1. a process that has migrated to it;
 *   2. a process with a priority above 0;
 *   3. what the policy takes from its local queue or the shared queue;
 *   4. what the policy steals from another CE's local queue;
 *   5. a process with a priority below 0.
 *
 * policy.h is the interface of the policies. The schedule is always greedy: no CE stays idle while
 * a process that it could take is waiting. Once the run has begun, call these functions only inside
 * an ordered operation. */
#pragma once

#include "interp/runtime/runtime.h"

/* Before the run: looks up the machine's policy, and then adds each worker. A worker starts out
 * searching for a process. */
void adopt_policy(Runtime *runtime);
void add_worker(Runtime *runtime, Worker *worker);

/* Each of these makes a process ready. One that is bound to a CE is always reserved for that CE. */

/* The policy chooses the queue. */
void schedule_new(Worker *worker, Process *process);
void schedule_resumed(Worker *worker, Process *process);

/* At the back of the shared queue. */
void schedule_shared(Worker *worker, Process *process);

/* The same at the end of a time slice. Those in this CE's local queue are put there ahead of it. */
void schedule_preempted(Worker *worker, Process *process);

/* The process migrates, and `destination` takes it before any other. */
void schedule_arrival(Worker *worker, Worker *destination, Process *process);

/* Takes a ready process out of its queue. */
void unschedule(Worker *worker, Process *process);

/* The running process gives up the CE, whose worker starts to search for another. */
void release_ce(Worker *worker);

/* For a worker that gets a process by other means than take_ready. */
void stop_searching(const Worker *worker);

/* The process that this CE should run next, or NULL. */
Process *take_ready(Worker *worker);

/* Whether any ready process could use this CE. */
bool has_ready_process(const Worker *worker);

/* If a CE is idle, interrupts another that has lazy tasks to split off. */
void ask_for_lazy_work(const Worker *worker);

/* Parks the CE until there may be something to do, or at most until the time `until`. */
void park_idle(Worker *worker, Cycles until);
void wake_all_idle(const Worker *worker);

/* Whether all the other CEs are idle. If this one finds no process either, that is a deadlock. */
bool is_last_awake(const Worker *worker);
