/* All that a machine file says: the hardware, and the settings and prices of the PaiLisp runtime on
 * it. Every key has its value. It is plain data, so it may be copied. */
#pragma once

#include "sim/config/hardware.h"

#define MAX_HEAP_BYTES (INT64_C(1) << 38)

typedef enum {
#define POLICY(enumerator, name) enumerator,
#include "interp/config/policies.def"
#undef POLICY
} PolicyId;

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
    OPERANDS_LEFT_TO_RIGHT,
    OPERANDS_RIGHT_TO_LEFT,
} OperandOrder;

typedef enum {
    COLLECTOR_SEQUENTIAL,
    COLLECTOR_PARALLEL,
} CollectorKind;

typedef struct {
    Hardware hardware;
#define KEY(declaration, ...) declaration;
#include "interp/config/cost_keys.def"
#include "interp/config/runtime_keys.def"
#undef KEY
} Machine;
