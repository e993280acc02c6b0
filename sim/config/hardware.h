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

static inline bool has_private_caches(const Hardware *hardware) {
    return hardware->memory_model != MEMORY_FLAT && !has_shared_cache(hardware);
}

/* Checks the rules that a key's own range cannot express. Fails with STATUS_USAGE. */
bool hardware_check(const Hardware *hardware, Problem *problem);
