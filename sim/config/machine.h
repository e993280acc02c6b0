/* A machine description with every key resolved. It is plain data: copy it freely. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef int64_t Cycles;

enum {
    MAX_CES = 256,
    MAX_PRICE = 1000000,
    MACHINE_TEXT_BYTES = 256,
};

#define MAX_HEAP_BYTES (INT64_C(1) << 38)

typedef enum {
    MEMORY_FLAT,
    MEMORY_BUS,
    MEMORY_NUMA,
} MemoryModel;

typedef enum {
    LOCK_TAS,
    LOCK_TTAS,
    LOCK_BACKOFF,
    LOCK_QUEUE,
} LockAlgorithm;

typedef enum {
    POLICY_FIFO,
    POLICY_LAZY,
} Policy;

typedef enum {
    PLACEMENT_NONE,
    PLACEMENT_QUEUE,
    PLACEMENT_SWAP,
} Placement;

typedef enum {
    KILL_CHILDREN,
    KILL_DESCENDANTS,
} KillReach;

typedef enum {
    COLLECTOR_SEQUENTIAL,
    COLLECTOR_PARALLEL,
} CollectorKind;

typedef struct {
#define INTEGER(field, ...) int64_t field;
#define REAL(field, ...) double field;
#define BOOLEAN(field, ...) bool field;
#define CHOICE(field, key, type, ...) type field;
#define TEXT(field, ...) char field[MACHINE_TEXT_BYTES];
#include "sim/config/machine_keys.def"
#undef INTEGER
#undef REAL
#undef BOOLEAN
#undef CHOICE
#undef TEXT
} Machine;
