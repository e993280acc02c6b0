/* The threads, mutexes and condition variables of SRFI 18. A thread is the handle of a process, so
 * the scheduler runs it and the tools see it as they do any other.
 *
 * Call these functions inside an ordered operation. One that waits gives its result to the running
 * process's stack, and that result is #f if the `deadline` comes first. */
#pragma once

#include "interp/runtime/runtime.h"

/* What all three kinds of object begin with. */
typedef struct {
    Waitable waitable;
    Process *process; /* Of a thread, from its start to its end. */
    int64_t pid;      /* That process's id, or NO_PROCESS before the start. */
    Value name;
    Value specific;
} Named;

typedef struct {
    Named named;
    Value thunk;   /* #f once it has started or ended. */
    Value outcome; /* #f, then (value), a failure, or #t if it was terminated. */
    Value mutexes; /* A list of those that it owns. */
} Thread;

typedef struct {
    Named named;
    Value id;        /* A fixnum for the trace, or #f until it is first owned. */
    Value locked;    /* A boolean. */
    Value owner;     /* A thread or #f. */
    Value abandoned; /* A boolean. */
} Mutex;

static inline Named *as_named(Value value) {
    return as_object(value);
}

static inline Thread *as_thread(Value value) {
    return as_object(value);
}

static inline Mutex *as_mutex(Value value) {
    return as_object(value);
}

/* These four need no ordered operation. A process that no thread started gets one when it asks. */
Value make_thread(Context *cx, Value thunk, Value name);
Value make_mutex(Context *cx, Value name);
Value make_condition_variable(Context *cx, Value name);
Value current_thread(Worker *worker);

void start_thread(Worker *worker, Value thread);

/* On one processor, a yield lets the threads that have just been started run up to their first
 * wait. Programs count on that, so here too it waits for their first turn to end. */
void yield_thread(Worker *worker);

/* Call it when a process waits, yields, ends or comes to the end of a time slice. */
void end_first_turn(Worker *worker, Process *process);

/* The result is the thread's outcome. */
void join_thread(Worker *worker, Value thread, Cycles deadline);

/* Keeps the value or failure with which the running process is about to end. */
void keep_thread_outcome(Worker *worker, Value result);

/* Abandons the thread's mutexes and resumes those who wait for it. Its process, if it has one, is
 * being discarded. */
void end_thread(Worker *worker, Value thread);

/* `owner` is a thread or #f. The result is #t, or the mutex itself if it was abandoned. */
void lock_mutex(Worker *worker, Value mutex, Value owner, Cycles deadline);
void unlock_mutex(Worker *worker, Value mutex);

/* Waits for the condition variable `object`, whose signal gives #t, or with #f for the deadline
 * alone. */
void await_signal(Worker *worker, Value object, Cycles deadline);
void signal_waiters(Worker *worker, Value condition, bool all);
