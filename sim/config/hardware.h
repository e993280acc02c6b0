/* The hardware that sim/ simulates: processors (CEs, for computational elements), memory and locks.
 * It is the part of a machine file that does not depend on the software that runs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "sim/config/key_rows.h"
#include "support/status.h"

typedef int64_t Cycles;

#define CYCLES_NEVER INT64_MAX

static inline Cycles cycles_min(Cycles a, Cycles b) {
    return a < b ? a : b;
}

static inline Cycles cycles_max(Cycles a, Cycles b) {
    return a > b ? a : b;
}

enum {
    MAX_CES = 256
};

typedef enum {
    MEMORY_FLAT,
    MEMORY_BUS,
    MEMORY_NUMA,
} MemoryModel;

typedef enum {
    PROTOCOL_FIXED,
    PROTOCOL_SNOOPING,
    PROTOCOL_DIRECTORY,
} Protocol;

typedef enum {
    ARBITRATION_FIFO,
    ARBITRATION_RANDOM,
} Arbitration;

typedef enum {
    SHARING_NONE,
    SHARING_FALSE,
    SHARING_ALL,
} RemovedSharing;

typedef enum {
#define LOCK_ALGORITHM(enumerator, name) enumerator,
#include "sim/config/lock_algorithms.def"
#undef LOCK_ALGORITHM
    LOCK_ALGORITHM_COUNT,
} LockAlgorithm;

/* One field for each key. It is plain data, so it may be copied. */
typedef struct {
#define KEY(declaration, ...) declaration;
#include "sim/config/hardware_keys.def"
#include "sim/config/simulation_keys.def"
#undef KEY
} Hardware;

static inline bool has_shared_cache(const Hardware *hardware) {
    return hardware->memory_model == MEMORY_BUS && hardware->shared_cache;
}

static inline bool has_caches(const Hardware *hardware) {
    return hardware->memory_model != MEMORY_FLAT && hardware->l1_bytes > 0;
}

static inline bool has_private_caches(const Hardware *hardware) {
    return has_caches(hardware) && !has_shared_cache(hardware);
}

/* Whether a miss costs what the coherence.* keys list for the line's state and distance. */
static inline bool prices_by_state(const Hardware *hardware) {
    return has_private_caches(hardware) && hardware->protocol != PROTOCOL_FIXED;
}

/* The line of the outermost private cache, and of the L3. */
static inline int64_t outer_line_bytes(const Hardware *hardware) {
    return hardware->l2_bytes > 0 ? hardware->l2_line_bytes : hardware->l1_line_bytes;
}

/* Checks the rules that a key's own range cannot express. Fails with STATUS_USAGE. */
bool hardware_check(const Hardware *hardware, Problem *problem);
