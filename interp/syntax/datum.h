/* Walks over the pairs and vectors of a datum. They end, and use little C stack, however deep,
 * shared or circular the datum is. */
#pragma once

#include "interp/object/context.h"

/* It must always give the same result for the same value, and must keep no scratch memory. */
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

/* The cdr, or () if there is none. Code passed to `eval` is ordinary data, so another process may
 * shorten a list after its length has been checked. */
static inline Value rest_of(Value list) {
    return is_pair(list) ? cdr(list) : NIL;
}

/* The second element, or () if there is none. It reads each field once, for the same reason. */
static inline Value second_of(Value list) {
    const Value rest = rest_of(list);
    return is_pair(rest) ? car(rest) : NIL;
}
