/* Walks over the pairs and vectors of a datum, however deep, shared or circular it is. */
#pragma once

#include "interp/object/context.h"

/* Must give the same answer whenever it is asked about the same value, and keep no scratch. */
typedef Value (*Replace)(void *state, Value value);

/* The datum with every value in it replaced. Only what leads to a change is copied, and the copy
 * has the same sharing and cycles. */
Value rewrite_datum(Context *cx, Value datum, Replace replace, void *state);

/* The datum without futures. It unwinds if one is not ready. */
Value force_datum(Context *cx, Value datum);

bool is_circular(Context *cx, Value datum);

/* Each pair once, in a scratch buffer of values. */
Buffer *pairs_within(Context *cx, Value datum);

/* How many pairs follow each other from `list`, or SIZE_MAX if they never end. */
size_t count_pairs(Value list);

/* The cdr of a list that has been checked, which a race may have shortened since. */
static inline Value rest_of(Value list) {
    return is_pair(list) ? cdr(list) : NIL;
}

/* The second element, or () if there is none. It reads each field once, for the same reason. */
static inline Value second_of(Value list) {
    const Value rest = rest_of(list);
    return is_pair(rest) ? car(rest) : NIL;
}
