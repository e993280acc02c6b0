/* Telling that a process is in a loop which only another process can end. */
#pragma once

#include "interp/runtime/runtime.h"

/* Adds a value to a hash. The result is the same wherever the arena lies. */
uint64_t hash_value(const World *world, uint64_t hash, Value value);

/* In a primitive: a hash of all that the running process has outside the heap. */
uint64_t hash_running_process(const Worker *worker);

/* In an atomic operation, with the answer of atomic_begin: if the process is where it was a lap
 * ago, its CE sleeps until that can change. Ends the run if it never can. */
void sleep_if_spinning(Worker *worker, uint64_t retries);

/* A deadlock, in which every running process spins. */
void describe_endless_spinning(const Runtime *runtime, Problem *problem);
