/* Building the closure of a CLOSURE instruction. */
#pragma once

#include "interp/vm/code.h"

static inline size_t closure_words(const Instruction *pc) {
    return 2 + (size_t)pc->c;
}

static inline Value fill_closure(Value *words, const Instruction *pc, const Value *fp) {
    const Code *code = as_object(pc->constant);
    const size_t count = pc->c;
    Closure *closure = (Closure *)words;
    closure->header = HEADER(TYPE_CLOSURE, 0, 1 + count);
    closure->code = pc->constant;
    closure->captured[0] = fp[pc->b];
    for (size_t i = 1; i < count; i++) {
        closure->captured[i] = fp[code->captured_from[i]];
    }
    return tag_pointer(closure, TAG_CLOSURE);
}
