/* The budget: how the VM keeps simulated time without touching the CE's clock at each instruction.
 *
 * vm_grant gives the VM the cycles that it may run before it must poll. They are kept in one host
 * register, from which prices are subtracted. vm_settle later charges the CE for what was spent.
 *
 *      63                          32 31                           0
 *     +------------------------------+------------------------------+
 *     | cycles left                  | cycles spent on memory       |
 *     +------------------------------+------------------------------+
 *
 * A price has the same form with the low half negated. So one subtraction counts the high half down
 * and the low half up, and a negative budget means that it is time to poll.
 *
 * Most instructions pay nothing. The compiler adds up the prices of the source (compile/prices.h)
 * along each path, and the sum so far is "pending". A call or return pays all that is pending. A
 * taken jump pays the difference between what is pending before it and at its target:
 *
 *     instruction       pending   pays
 *     UNLESS_LESS else     7      0 if it jumps, since `else` goes on with 7 pending
 *     ADD                 12
 *     RETURN              12      12
 *
 * Calls, returns and loops then test the sign, so every endless computation polls. */
#pragma once

#include "sim/config/hardware.h"

typedef int64_t Budget;

#define BUDGET_CYCLE (INT64_C(1) << 32)

/* A grant and the price of a basic block each stay below this, so that neither half overflows. */
#define BUDGET_MAX_CYCLES (INT64_C(1) << 29)

static inline Budget budget_price(Cycles work, Cycles memory) {
    return (work + memory) * BUDGET_CYCLE - memory;
}

static inline Cycles budget_memory(Budget budget) {
    return (int32_t)(uint32_t)budget;
}

static inline Cycles budget_cycles(Budget budget) {
    return (budget - budget_memory(budget)) >> 32;
}
