/* The changes of a process's state. Call these functions inside an ordered operation.
 *
 *   make_process --> READY ---- start_process ----> RUNNING ---- end_process --> gone
 *                    ^   ^                           |   |
 *                    |   +------- deschedule --------+   | block_process
 *                    |                                   v
 *                    +--------- resume_process ------ WAITING
 *
 * kill_process ends a process in any state. */
#pragma once

#include "interp/runtime/runtime.h"

typedef struct {
    ProcessKind kind;
    Value thunk;
    Process *parent; /* NULL for the main process. */
    Position made_at;
    const char *construct; /* Its name in the trace, such as "future". */
    int64_t join;          /* The id of its join in the trace, or EVENT_ABSENT. */
} ProcessSpec;

/* The new process is in no queue yet. */
Process *make_process(Worker *worker, ProcessSpec spec);

/* Gives this CE to a process that take_ready has returned. */
void start_process(Worker *worker, Process *process);

/* Makes the running process wait, in the queue of `object` unless that is #f. When it is resumed
 * it goes on from its top frame, which normally tries the same operation again. */
void block_process(Worker *worker, WaitReason reason, Value object);

/* Removes a waiting process from the queue that it waits in, without making it ready. */
void stop_waiting(Process *process);

/* Makes a waiting process ready. `by` is the id of the process that brings this about. */
void resume_process(Worker *worker, Process *process, int64_t by);
void resume_waiters(Worker *worker, Value object, int64_t by);

/* Takes the CE from the running process, which stays runnable. The caller finds it a queue. */
void deschedule(Worker *worker, const char *why);

/* Updates `tasks_peak`. A task is a live process, or the body of a lazy future that runs in
 * place. */
void count_tasks(Worker *worker);

/* At the end of a time slice: sends the running process to the back, if another wants the CE. */
void preempt_process(Worker *worker);

/* Makes the CE that runs the process poll soon, and so notice a kill or a redirection. */
void interrupt_process(Worker *worker, Process *process);

/* The same for the running process. It needs no ordered operation. */
void interrupt_self(Worker *worker);

/* Releases the promises that the process is evaluating. The next process to force each takes
 * over. */
void give_up_claims(Worker *worker, Process *process);

/* Ends the running process. `how` is for the trace. */
void end_process(Worker *worker, const char *how);

/* The same for one that is neither running nor in any queue. */
void discard_process(Worker *worker, Process *process, const char *how);

/* Ends another process, whatever its state; a running one at its next poll. */
void kill_process(Worker *worker, Process *process, int64_t by);
