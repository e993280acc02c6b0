/* The state changes of a process. They are for ordered operations. */
#pragma once

#include "interp/runtime/runtime.h"

typedef struct {
    ProcessKind kind;
    Value thunk;
    Process *parent; /* NULL for the main process. */
    Position made_at;
    const char *construct; /* For the trace. */
    int64_t join;          /* Likewise; EVENT_ABSENT for none. */
} ProcessSpec;

/* The new process is in no queue yet. */
Process *make_process(Worker *worker, ProcessSpec spec);

/* Gives this CE to a process that take_ready has returned. */
void start_process(Worker *worker, Process *process);

/* Stops the running process, among the waiters of `object` unless that is #f. When it is resumed,
 * it goes on from its top frame, which normally tries the same operation again. */
void block_process(Worker *worker, WaitReason reason, Value object);

/* Takes a waiting process from among its fellow waiters; it stays stopped. */
void stop_waiting(Process *process);

/* Makes a waiting process ready. `by` is the id of the process that brings this about. */
void resume_process(Worker *worker, Process *process, int64_t by);
void resume_waiters(Worker *worker, Value object, int64_t by);

/* Takes the CE from the running process, which stays runnable. The caller finds it a queue. */
void deschedule(Worker *worker, const char *why);

/* Brings the peak number of tasks, lazy ones included, up to date. */
void count_tasks(Worker *worker);

/* At the end of a time slice: sends the running process to the back, if another wants the CE. */
void preempt_process(Worker *worker);

/* Has the CE that runs the process poll soon. */
void interrupt_process(Worker *worker, Process *process);

/* The same for the running process. It needs no ordered operation. */
void interrupt_self(Worker *worker);

/* Of the promises that it is evaluating. The next forcer of each takes over. */
void give_up_claims(Worker *worker, const Process *process);

/* Ends the running process and frees its record. `how` is for the trace. */
void end_process(Worker *worker, const char *how);

/* The same for one that is neither running nor in any queue. */
void discard_process(Worker *worker, Process *process, const char *how);

/* Ends another process, whatever its state; a running one at its next poll. */
void kill_process(Worker *worker, Process *process, int64_t by);
