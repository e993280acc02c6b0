/* What each step of the source program costs. Prices follow the source and never the instructions,
 * so a better compiler changes no result. */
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
    Budget access; /* Zero when accesses are watched instead. */
    Budget word;
    Budget lazy_future;
} Prices;

Prices prices_for(const Context *cx, Origin origin);
