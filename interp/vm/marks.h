/* Lazy task creation. The body of a future, or an operand of a parallel call, is called like any
 * procedure on its parent's stack, and a "mark" points to its frame. If the body returns before
 * anyone wants the parent, the mark is dropped and no process is ever made. Otherwise the stack is
 * split at its oldest mark, and the parent and the body go on as two processes:
 *
 *     before    [ parent's frames | stub | body's frames ...     free     | marks ]
 *                                          ^----------------------------------'
 *     after     [ parent's frames | stub ]     goes on with an unresolved future as the value
 *               [ body's frames ... ]          keeps the younger marks
 *
 * The stub frame holds what a split, or the body's return, needs to know:
 *
 *     future            [ link | parent's count of children ]
 *     placed future     [ link | parent's count of children | outer location | inner location ]
 *     operand           [ link | parent's count of children | join           | index          ]
 *
 * Only the CE that runs a stack splits it, outside the VM, so marks need no lock. */
#pragma once

#include "interp/vm/stack.h"

enum {
    STUB_CHILDREN = 1,
    STUB_FIRST = 2,
    STUB_SECOND = 3,
};

/* Where the body's value must go after a split: to operand `index` of a join, or to a future. */
typedef struct {
    Value join; /* #f for a future. */
    size_t index;
} Mark;

/* Marks the frame `body`. `link` says which stub lies below it. There must be a free slot. */
static inline void stack_mark(Stack *stack, Value *body, const Instruction *link,
                              size_t stub_slots) {
    (body - stub_slots)[STUB_CHILDREN] = make_index(stack->children);
    body[LINK_SLOT] = link_value(link);
    stack->children = 0;
    *--stack->limit = tag_pointer(body, TAG_FIXNUM);
    const size_t marks = stack_mark_count(stack);
    stack->most_marks = marks > stack->most_marks ? marks : stack->most_marks;
}

static inline void stack_unmark(Stack *stack, const Value *stub) {
    stack->children = index_value(stub[STUB_CHILDREN]) + 1;
    stack->limit++;
}

/* Each turns the top frame into a stub, below a marked call of `thunk`. */
void stack_call_future(Context *cx, Stack *stack, Value thunk);
void stack_call_placed(Context *cx, Stack *stack, Value thunk, int32_t location);
void stack_call_operand(Context *cx, Stack *stack, Value thunk, Value join, size_t index);

/* Moves the oldest marked frame and all above it to `upper`. `stack` is left returning from the
 * stub, and the caller sets the value. The smaller half is copied to a new buffer. */
Mark stack_split(Context *cx, Stack *stack, Stack *upper);
