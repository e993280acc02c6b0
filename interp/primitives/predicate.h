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

/* The type predicates, such as `vector?`. The variant is the Type. */
static inline Value test_type(Context *cx, Arguments args) {
    (void)cx;
    return make_boolean(has_type(args.at[0], (Type)args.variant));
}
