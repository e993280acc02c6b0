/* Most predicates are one condition on one argument. */
#pragma once

#include "interp/object/primitive.h"

/* Defines the function of a primitive. The condition calls the argument `value`. */
#define PREDICATE(function, condition)                                                             \
    static Value function(Context *cx, Arguments args) {                                           \
        (void)cx;                                                                                  \
        const Value value = args.at[0];                                                            \
        return make_boolean(condition);                                                            \
    }
