/* A task's epoch ends when it is published, and only if an access was made in it. */
#include "interp/races/tasks.h"

/* How many of the chains that ended last a task tries to continue. */
enum {
    CHAINS_TRIED = 4
};

uint32_t task_start(Tasks *tasks, uint32_t maker, const char *kind, Position made_at) {
    Task task = {.number = (uint32_t)(tasks->births.length / sizeof(Birth))};
    Birth birth = {made_at, kind, 0};
    if (maker != 0) {
        task.clock = task_publish(tasks, task_at(tasks, maker));
        birth.maker = task_at(tasks, maker)->number;
    }
    buffer_append(&tasks->births, &birth, sizeof birth);
    const uint32_t index = tasks->free_task;
    if (index == 0) {
        buffer_append(&tasks->tasks, &task, sizeof task);
        return (uint32_t)(tasks->tasks.length / sizeof task);
    }
    tasks->free_task = task_at(tasks, index)->outer;
    *task_at(tasks, index) = task;
    return index;
}

void task_end(Tasks *tasks, uint32_t index) {
    Task *task = task_at(tasks, index);
    if (task->epoch.chain != 0 && !task->epoch_used) {
        const Epoch last = {task->epoch.chain, task->epoch.time - 1};
        buffer_append(&tasks->ended_chains, &last, sizeof last);
    }
    *task = (Task){.outer = tasks->free_task};
    tasks->free_task = index;
}

void task_take_chain(Tasks *tasks, Task *task) {
    Epoch *ended = (Epoch *)(void *)tasks->ended_chains.bytes;
    const size_t count = tasks->ended_chains.length / sizeof *ended;
    for (size_t age = 1; age <= count && age <= CHAINS_TRIED; age++) {
        const Epoch last = ended[count - age];
        if (clock_knows(&tasks->nodes, task->clock, last)) {
            task->epoch = (Epoch){last.chain, last.time + 1};
            ended[count - age] = ended[count - 1];
            tasks->ended_chains.length -= sizeof *ended;
            return;
        }
    }
    task->epoch = (Epoch){++tasks->chains, 1};
}

Clock task_publish(Tasks *tasks, Task *task) {
    task_learn_deferred(tasks, task);
    task->published = true;
    if (task->epoch_used) {
        task->clock = clock_with(&tasks->nodes, task->clock, task->epoch);
        task->epoch.time++;
        task->epoch_used = false;
    }
    return task->clock;
}

void task_learn(Tasks *tasks, Task *task, Clock clock) {
    task->clock = clock_merge(&tasks->nodes, task->clock, clock);
}

void tasks_mark(Tasks *tasks) {
    for (uint32_t index = 1; index <= tasks->tasks.length / sizeof(Task); index++) {
        clock_mark(&tasks->nodes, task_at(tasks, index)->clock);
        clock_mark(&tasks->nodes, task_at(tasks, index)->deferred);
    }
}
