/* Lazy task creation on one stack. The body of a future, or a parallel operand, is called like any
 * procedure, and a mark remembers its frame. If it returns first, that is all. Otherwise the stack
 * is split at its oldest mark, and the two parts become processes.
 *
 * Beneath each marked frame lies a record: [link, the parent's count of children], and then
 * [join, index] for an operand or [outer location, inner location] for a placed future. */
#pragma once

#include "interp/vm/stack.h"

enum {
    RECORD_CHILDREN = 1,
    RECORD_FIRST = 2,
    RECORD_SECOND = 3,
};

/* What was to become of the body's value. */
typedef struct {
    Value join; /* #f for a future. */
    size_t index;
} Mark;

/* There must be room for the mark. `link` says which record lies beneath `body`. */
static inline void stack_mark(Stack *stack, Value *body, const Instruction *link,
                              size_t record_slots) {
    (body - record_slots)[RECORD_CHILDREN] = make_index(stack->children);
    body[LINK_SLOT] = link_value(link);
    stack->children = 0;
    *--stack->limit = tag_pointer(body, TAG_FIXNUM);
    const size_t marks = stack_mark_count(stack);
    stack->most_marks = marks > stack->most_marks ? marks : stack->most_marks;
}

static inline void stack_unmark(Stack *stack, const Value *record) {
    stack->children = index_value(record[RECORD_CHILDREN]) + 1;
    stack->limit++;
}

/* Each turns the top frame into a record, beneath a marked call of `thunk`. */
void stack_call_future(Context *cx, Stack *stack, Value thunk);
void stack_call_placed(Context *cx, Stack *stack, Value thunk, int32_t location);
void stack_call_operand(Context *cx, Stack *stack, Value thunk, Value join, size_t index);

/* Moves the oldest marked frame and all above it to `upper`. The stack is left returning from that
 * frame's record, and the caller says with what. Only the smaller part is copied. */
Mark stack_split(Context *cx, Stack *stack, Stack *upper);
