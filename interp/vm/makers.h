/* The primitives that make a small object of their arguments. CALL_MAKER does their work without
 * calling them, while the CE's chunk has room. */
#pragma once

#include "interp/object/allocate.h"
#include "support/hints.h"

typedef enum {
    MAKER_LIST,
    MAKER_VECTOR,
    MAKER_RECORD,
    MAKER_FILLED_VECTOR, /* `make-vector` with two arguments. */
    MAKER_COUNT,
} Maker;

INLINE bool take_unpaid(Context *cx, size_t words, Value **start) {
    if (UNLIKELY(words > BIG_OBJECT_WORDS || !has_room(cx, words))) {
        return false;
    }
    cx->unpaid_words = words;
    *start = take_room(cx, words);
    return true;
}

/* Returns UNBOUND, with nothing changed, if the primitive must be called. Otherwise the object lies
 * where the primitive would put it, and its words are unpaid. */
INLINE Value make_quickly(Context *cx, Maker maker, const Value *arguments, size_t count) {
    Value *words;
    if (maker == MAKER_LIST) {
        if (!take_unpaid(cx, 2 * count, &words)) {
            return UNBOUND;
        }
        Value list = NIL;
        for (size_t i = count; i-- > 0; words += 2) {
            words[0] = arguments[i];
            words[1] = list;
            list = tag_pointer(words, TAG_PAIR);
        }
        return list;
    }
    const bool filled = maker == MAKER_FILLED_VECTOR;
    const size_t length = filled ? index_value(arguments[0]) : count;
    if ((filled && !is_fixnum(arguments[0])) ||
        (maker == MAKER_RECORD && is_future(arguments[0])) ||
        !take_unpaid(cx, 1 + length, &words)) {
        return UNBOUND;
    }
    words[0] = HEADER(maker == MAKER_RECORD ? TYPE_RECORD : TYPE_VECTOR, 0, length);
    for (size_t i = 0; i < length; i++) {
        words[1 + i] = arguments[filled ? 1 : i];
    }
    return object_value(words);
}
