/* What is ordered before each task. A task is a process, a future or an operand that runs in
 * place, or a thread.
 *
 * A task gets a chain only at its first access, and if it can it continues that of a task which
 * ended before it. So clocks cover few chains, even when there are many tasks. */
#pragma once

#include "interp/object/objects.h"
#include "interp/races/clocks.h"
#include "support/buffer.h"

/* How a task came to be. It is kept for the whole run, under the task's number. */
typedef struct {
    Position made_at;
    const char *kind;
    uint32_t maker; /* The main process, number 0, has none. */
} Birth;

typedef struct {
    Clock clock;
    Epoch epoch;    /* The present one, which no clock knows yet. */
    Clock deferred; /* Of a closure's earlier bodies. It counts once this body depends on them. */
    uint32_t number;
    bool published;
    bool epoch_used; /* An access was made in it. */
    bool hidden;     /* A library is working on its own data. */
    uint32_t outer;  /* The task on whose stack it runs in place, or 0. */
    uint32_t inner;
} Task;

typedef struct {
    Store nodes;
    Buffer tasks;       /* Of Task, from 1. Starting one may move them all. */
    uint32_t free_task; /* A list through `outer`. */
    Buffer births;
    Buffer ended_chains; /* The last Epoch of each. */
    uint32_t chains;
} Tasks;

static inline Task *task_at(const Tasks *tasks, uint32_t index) {
    return (Task *)(void *)tasks->tasks.bytes + index - 1;
}

static inline const Birth *task_birth(const Tasks *tasks, uint32_t number) {
    return (const Birth *)(const void *)tasks->births.bytes + number;
}

static inline bool task_follows(const Tasks *tasks, const Task *task, Epoch epoch) {
    return epoch.chain == task->epoch.chain || clock_knows(&tasks->nodes, task->clock, epoch);
}

/* Returns the new task's index. `maker` is an index too, or 0. */
uint32_t task_start(Tasks *tasks, uint32_t maker, const char *kind, Position made_at);
void task_end(Tasks *tasks, uint32_t index);

void task_take_chain(Tasks *tasks, Task *task);

/* A clock that knows all that the task has done and knows so far. */
Clock task_publish(Tasks *tasks, Task *task);
void task_learn(Tasks *tasks, Task *task, Clock clock);

static inline void task_learn_deferred(Tasks *tasks, Task *task) {
    if (task->deferred != 0) {
        task_learn(tasks, task, task->deferred);
        task->deferred = 0;
    }
}

void tasks_mark(Tasks *tasks);
