/* Growing a stack, and walking its frames. A frame does not store its size: the link in the frame
 * above it leads to the instruction where it waits, and that instruction has the size. */
#include "interp/vm/stack.h"

#include <string.h>

enum {
    FIRST_CAPACITY = 32
};

/* Small buffers come and go with every process, so each CE keeps a few, and seldom needs the
 * arena's lock. This is the index of a capacity in `spares`, if it is below SPARE_SIZES. */
static int spare_index(size_t capacity) {
    return __builtin_ctzll(capacity / FIRST_CAPACITY);
}

static Value *allocate_buffer(Context *cx, size_t capacity) {
    const int index = spare_index(capacity);
    if (index < SPARE_SIZES && cx->spares[index].count > 0) {
        return cx->spares[index].buffers[--cx->spares[index].count];
    }
    Problem problem;
    Value *buffer = arena_allocate(cx->world->arena, capacity * sizeof(Value), &problem);
    if (buffer == NULL) {
        stop_run(cx, &problem);
    }
    return buffer;
}

void stack_create(Context *cx, Stack *stack, Value procedure) {
    Value *buffer = allocate_buffer(cx, FIRST_CAPACITY);
    *stack = (Stack){
        .buffer = buffer,
        .limit = buffer + FIRST_CAPACITY,
        .marks_end = buffer + FIRST_CAPACITY,
        .location = NOWHERE,
        .base_location = NOWHERE,
        .base = buffer,
        .frame = buffer,
        .capacity = FIRST_CAPACITY,
        .frozen.segment = FALSE_VALUE,
    };
    buffer[LINK_SLOT] = link_value(bottom_link);
    buffer[CLOSURE_SLOT] = procedure;
}

void stack_destroy(Context *cx, Stack *stack) {
    const int index = spare_index(stack->capacity);
    if (index < SPARE_SIZES && cx->spares[index].count < SPARES_OF_A_SIZE) {
        cx->spares[index].buffers[cx->spares[index].count++] = stack->buffer;
    } else {
        arena_free(cx->world->arena, stack->buffer, stack->capacity * sizeof(Value));
    }
}

void stack_move(Context *cx, Stack *stack, size_t slots) {
    size_t capacity = FIRST_CAPACITY;
    while (capacity < slots) {
        capacity *= 2;
    }
    const size_t depth = (size_t)(stack->frame - stack->base);
    const size_t marks = stack_mark_count(stack);
    Value *buffer = allocate_buffer(cx, capacity);
    Value *limit = buffer + capacity - marks;
    memcpy(buffer, stack->base, (depth + FIRST_ARGUMENT + stack->argument_count) * sizeof(Value));
    for (size_t i = 0; i < marks; i++) {
        const Value *body = untag(stack->limit[i], TAG_FIXNUM);
        limit[i] = tag_pointer(buffer + (body - stack->base), TAG_FIXNUM);
    }
    stack->buffer = buffer;
    stack->base = buffer;
    stack->frame = buffer + depth;
    stack->limit = limit;
    stack->marks_end = buffer + capacity;
    stack->capacity = capacity;
}

static size_t slots_needed(const Stack *stack, size_t slots) {
    return (size_t)(stack->frame - stack->base) + slots + stack_mark_count(stack);
}

bool stack_may_grow(const Context *cx, const Stack *stack, size_t slots) {
    return slots_needed(stack, slots) <= (size_t)cx->machine->heap_stack_bytes / sizeof(Value);
}

void stack_grow(Context *cx, Stack *stack, size_t slots) {
    if (!stack_may_grow(cx, stack, slots)) {
        stop_at_stack_limit(cx);
    }
    Stack old = *stack;
    stack_move(cx, stack, slots_needed(stack, slots));
    stack_destroy(cx, &old);
}

void stack_call(Context *cx, Stack *stack, Value procedure, const Value *arguments, size_t count) {
    stack_reserve(cx, stack, FIRST_ARGUMENT + count);
    stack->frame[CLOSURE_SLOT] = procedure;
    for (size_t i = 0; i < count; i++) {
        stack->frame[FIRST_ARGUMENT + i] = arguments[i];
    }
    stack->argument_count = count;
    stack->returning = false;
}

/* Moves to the frame that ends at `end`, going on into the frozen frames when there is none. */
static bool enter_frame(FrameWalk *walk, size_t end) {
    bool interrupted = false;
    if (end > 0) {
        walk->link = as_link(walk->slots[end + LINK_SLOT]);
        interrupted = walk->slots[end + CLOSURE_SLOT] == INTERRUPTED;
        walk->frames--;
    } else {
        const Frozen *frozen = walk->below;
        if (frozen->segment == FALSE_VALUE) {
            return false;
        }
        Segment *segment = as_object(frozen->segment);
        walk->slots = segment->slots;
        walk->link = frozen->link;
        walk->segment = frozen->segment;
        walk->frames = frozen->frames;
        walk->below = &segment->below;
        end = frozen->used;
    }
    walk->end = end;
    walk->start = end - (interrupted ? walk->link->site->top : walk->link->a);
    return true;
}

bool frames_begin(FrameWalk *walk, const Stack *stack) {
    *walk = (FrameWalk){.slots = stack->base, .segment = FALSE_VALUE, .below = &stack->frozen};
    return enter_frame(walk, (size_t)(stack->frame - stack->base));
}

bool frames_next(FrameWalk *walk) {
    return enter_frame(walk, walk->start);
}

static bool is_live(const uint64_t *live, size_t reg) {
    return (live[reg / 64] >> reg % 64 & 1) != 0;
}

/* An interrupted frame goes on at its link, and one that has made a call just after it. */
static void forget_unneeded(const FrameWalk *walk) {
    const bool interrupted = walk->slots[walk->end + CLOSURE_SLOT] == INTERRUPTED;
    const uint64_t *live = walk->link[interrupted ? 0 : 1].site->live;
    if (live == NULL) {
        return;
    }
    Value *frame = walk->slots + walk->start;
    if (!is_live(live, CLOSURE_SLOT) && is_closure(frame[CLOSURE_SLOT])) {
        frame[CLOSURE_SLOT] = as_closure(frame[CLOSURE_SLOT])->code;
    }
    const size_t size = walk->end - walk->start;
    for (size_t reg = FIRST_ARGUMENT; reg < size && reg < TRACKED_REGISTERS; reg++) {
        if (!is_live(live, reg)) {
            frame[reg] = 0;
        }
    }
}

size_t stack_clear_holes(const Stack *stack) {
    size_t count = 0;
    FrameWalk walk;
    for (bool more = frames_begin(&walk, stack); more && walk.segment == FALSE_VALUE;
         more = frames_next(&walk)) {
        for (const DeadRange *dead = walk.link->site->dead; dead->count > 0; dead -= dead->outer) {
            /* The range of the call that is under way is now the start of the next frame. */
            if (walk.start + dead->start < walk.end) {
                memset(walk.slots + walk.start + dead->start, 0, dead->count * sizeof(Value));
            }
        }
        forget_unneeded(&walk);
        count++;
    }
    return count;
}
