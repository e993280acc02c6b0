/* A hash of a run's state between steps. States with equal hashes behave alike from then on. So
 * a search may skip a state that it has seen, and a run that meets one twice is in a loop. The
 * converse does not hold: what is too big to hash is represented by the history that led to it,
 * so equal states may hash differently. */
#pragma once

#include "interp/runtime/runtime.h"
#include "sim/turn_chooser.h"
#include "support/word_map.h"

typedef struct {
    uint64_t local;     /* Its process's state, before its next step. */
    uint64_t observed;  /* What it found in memory at its last step. */
    uint64_t allocated; /* Stands for the contents of all that it has allocated. */
    const Value *free;
} CeHash;

typedef struct {
    const Runtime *runtime;
    uint64_t history; /* Of the kernel, and of the writes that are not in `written`. */
    WordMap is_written;
    Buffer written; /* Pointers to the words that have been written, while they are few. */
    CeHash ces[MAX_CES];
} StateHash;

/* The worker's process is about to wait for its turn to take a step. */
void state_hash_announce(StateHash *hasher, const Worker *worker);

/* The worker is taking that step. */
void state_hash_step(StateHash *hasher, const Worker *worker, Step step);

/* `waiting` are the CEs that have announced a step. */
uint64_t state_hash_value(const StateHash *hasher, const CeSet *waiting);
