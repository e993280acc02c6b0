/* A process's stack: a buffer in the arena that starts tiny and doubles, on top of frames that
 * continuations have frozen into the heap. Frames hold no pointers to each other, so they can be
 * copied anywhere.
 *
 * Whenever the VM is not running it, the top frame is either a call that is still to be made or a
 * value that is still to be returned. An instruction that was interrupted has two records above
 * its frame: [the instruction, INTERRUPTED] and then a frame that returns to `retry_link`. */
#pragma once

#include "interp/vm/code.h"

#define INTERRUPTED UNBOUND

/* Frozen frames: the first `used` slots of `segment`, and all that is below that segment. */
typedef struct {
    size_t used;
    size_t frames;
    const Instruction *link; /* Into the newest of them. */
    Value segment;           /* #f when there are none. */
} Frozen;

typedef struct {
    Header header;
    Frozen below;
    Value slots[];
} Segment;

enum {
    NOWHERE = -1
};

typedef struct {
    Value *buffer;
    Value *limit;     /* Frames stay below here. The marks of lazy tasks grow down to it. */
    Value *marks_end; /* Just above the oldest mark. */
    Value *base;      /* The oldest frame, which returns to `bottom_link`. */
    Value *frame;
    size_t capacity;
    size_t argument_count;
    bool returning; /* The top frame has a value where a call has its procedure. */
    Frozen frozen;

    size_t most_marks;     /* Since they were last counted. */
    size_t children;       /* Made by the innermost task so far; it seeds their random numbers. */
    int32_t location;      /* The CE that the innermost task asks for, or NOWHERE. */
    int32_t base_location; /* The same for the outermost. */
} Stack;

static inline size_t stack_mark_count(const Stack *stack) {
    return (size_t)(stack->marks_end - stack->limit);
}

/* For a stack without marks. */
static inline void stack_locate(Stack *stack, int32_t location) {
    stack->location = location;
    stack->base_location = location;
}

/* A stack that is about to call `procedure` with no arguments. */
void stack_create(Context *cx, Stack *stack, Value procedure);
void stack_destroy(Context *cx, Stack *stack);

/* Copies the stack to a buffer of at least `slots`, and leaves the old buffer to the caller. */
void stack_move(Context *cx, Stack *stack, size_t slots);

void stack_grow(Context *cx, Stack *stack, size_t slots);

/* Makes sure of `slots` from the top frame on. The buffer may move. */
static inline void stack_reserve(Context *cx, Stack *stack, size_t slots) {
    if ((size_t)(stack->limit - stack->frame) < slots) {
        stack_grow(cx, stack, slots);
    }
}

static inline void stack_return(Stack *stack, Value value) {
    stack->frame[CLOSURE_SLOT] = value;
    stack->argument_count = 0;
    stack->returning = true;
}

/* Replaces the top frame by a call. The arguments must not lie in the stack. */
void stack_call(Context *cx, Stack *stack, Value procedure, const Value *arguments, size_t count);

/* Records that the frame `fp` is to go on with the instruction `pc`. */
static inline void stack_interrupt(Stack *stack, const Instruction *pc, Value *fp) {
    Value *record = fp + pc->site->top;
    record[LINK_SLOT] = link_value(pc);
    record[CLOSURE_SLOT] = INTERRUPTED;
    stack->frame = record + FIRST_ARGUMENT;
    stack->frame[LINK_SLOT] = link_value(retry_link);
    stack_return(stack, UNSPECIFIED);
}

/* Walks the frames that wait below the top one, newest first. */
typedef struct {
    Value *slots;
    size_t start; /* The frame is slots[start] to slots[end - 1]. */
    size_t end;
    const Instruction *link; /* Where in its code it waits. */
    Value segment;           /* The one that `slots` is in, or #f for the buffer. */
    size_t frames;           /* In a segment: this frame and those below it. */
    const Frozen *below;
} FrameWalk;

/* These return false when there is no further frame. */
bool frames_begin(FrameWalk *walk, const Stack *stack);
bool frames_next(FrameWalk *walk);

/* Zeroes the holes of the frames in the buffer, after which every slot up to the top frame's last
 * argument is a value. Returns the number of frames. */
size_t stack_clear_holes(const Stack *stack);
