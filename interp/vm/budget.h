/* The VM counts cycles down in one register, and polls when it goes negative. The high half is the
 * cycles left. The low half counts up those of the spent cycles that went on memory, so a single
 * subtraction keeps both accounts. A price has the same form, and prices add and subtract. */
#pragma once

#include "sim/config/hardware.h"

typedef int64_t Budget;

#define BUDGET_CYCLE (INT64_C(1) << 32)

/* A grant and the price of a basic block each stay below this, so that neither half overflows. */
#define BUDGET_MOST_CYCLES (INT64_C(1) << 29)

static inline Budget budget_price(Cycles work, Cycles memory) {
    return (work + memory) * BUDGET_CYCLE - memory;
}

static inline Cycles budget_memory(Budget budget) {
    return (int32_t)(uint32_t)budget;
}

static inline Cycles budget_cycles(Budget budget) {
    return (budget - budget_memory(budget)) >> 32;
}
