/* A process's stack: a buffer in the arena that starts small and doubles, on top of any frames that
 * call/cc has frozen into the heap (control.h).
 *
 *     buffer    base                       frame               limit           marks_end
 *       | unused | oldest frame | ... ... | top frame |  free   | marks (marks.h) |
 *                   '-- returns to `frozen`, or ends the process
 *
 * Frames hold no pointers to each other, so they can be copied anywhere; code.h shows their layout.
 * Among them are stub frames, which the runtime makes for its own use.
 *
 * Whenever the VM is not running the stack, its top frame is one of these two:
 *
 *     a call still to be made        [ link | procedure | arguments ... ]
 *     a value still to be returned   [ link | value ]
 *
 * An interrupted instruction takes the second form, by way of a stub that will run it again:
 *
 *     [ its frame, up to Site.top ][ the instruction | INTERRUPTED ][ retry_link | unspecified ] */
#pragma once

#include "interp/vm/code.h"

#define INTERRUPTED UNBOUND

/* Frozen frames: the first `used` slots of `segment`, and all that is below that segment. */
typedef struct {
    size_t used;
    size_t frames;           /* How many there are in all. */
    const Instruction *link; /* Where the newest of them resumes. */
    Value segment;           /* #f when there are none. */
} Frozen;

/* A few frozen frames, as a heap object. */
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
    Value *limit;     /* Frames stay below here, and the newest mark is here. */
    Value *marks_end; /* Just above the oldest mark. */
    Value *base;      /* The oldest frame, which returns to `bottom_link`. */
    Value *frame;     /* The top frame. */
    size_t capacity;
    size_t argument_count;
    bool returning; /* The top frame has a value where a call has its procedure. */
    Frozen frozen;

    size_t most_marks;     /* The peak, since the runtime last counted them. */
    size_t children;       /* How many the innermost task has made. It seeds their generators. */
    int32_t location;      /* The CE that the innermost task asks for, or NOWHERE. */
    int32_t base_location; /* The same for the outermost. */
} Stack;

static inline size_t stack_mark_count(const Stack *stack) {
    return (size_t)(stack->marks_end - stack->limit);
}

/* Sets the CE that the process asks for. The stack must have no marks. */
static inline void stack_locate(Stack *stack, int32_t location) {
    stack->location = location;
    stack->base_location = location;
}

/* A stack that is about to call `procedure` with no arguments. */
void stack_create(Context *cx, Stack *stack, Value procedure);
void stack_destroy(Context *cx, Stack *stack);

/* Copies the stack to a buffer of at least `slots`, and leaves the old buffer to the caller. */
void stack_move(Context *cx, Stack *stack, size_t slots);

/* Growing ends the run unless it is allowed. */
bool stack_may_grow(const Context *cx, const Stack *stack, size_t slots);
void stack_grow(Context *cx, Stack *stack, size_t slots);

/* Ensures that there are `slots` slots from the start of the top frame. The buffer may move. */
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
    Value *stub = fp + pc->site->top;
    stub[LINK_SLOT] = link_value(pc);
    stub[CLOSURE_SLOT] = INTERRUPTED;
    stack->frame = stub + FIRST_ARGUMENT;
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

/* How many slots of the buffer are in use, up to the top frame's last argument. */
static inline size_t stack_slot_count(const Stack *stack) {
    return (size_t)(stack->frame - stack->base) + FIRST_ARGUMENT + stack->argument_count;
}

/* Zeroes the DeadRanges of the frames in the buffer, and the registers that they will not read
 * again. Every slot up to the top frame's last argument is then a valid value, and none holds on to
 * garbage. Returns the number of those frames. */
size_t stack_clear_holes(const Stack *stack);
