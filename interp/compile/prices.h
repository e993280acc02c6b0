/* What each step of the source program costs. Prices follow the source, not the instructions: a
 * named let that becomes a jump costs what its calls would. vm/budget.h tells how they are paid.
 *
 * Compiling has no price, and code that never runs changes no time. Results still depend on the
 * implementation in three ways:
 * - Which closures the compiler allocates affects what is charged for allocation, and when
 *   collections come. A closure holds what its body mentions, and a variable with a `set!` is
 * boxed, unless a constant test rules that code out (prune.h).
 * - How many words a frame has affects what collections trace. Where a literal lies affects its
 *   bucket in an `eq?` hash table.
 * - On several CEs, where the VM leaves its fast path affects how far a CE runs ahead of the
 *   others, within the error of the quantum.
 *
 * The sample traces catch a change in any of them. */
#pragma once

#include "interp/compile/generate.h"
#include "interp/vm/budget.h"

typedef struct {
    Budget constant;
    Budget variable;
    Budget assignment;
    Budget branch;
    Budget closure;
    Budget call;
    Budget primitive;
    Budget access; /* To the heap, on a machine that does not time each access. */
    Budget word;   /* Of allocation. */
    Budget lazy_future;
} Prices;

Prices prices_for(const Context *cx, Origin origin);
