/* Freezing and thawing frames, and escapes to a tag. */
#include "interp/vm/control.h"

#include <string.h>

#include "interp/object/allocate.h"

enum {
    SEGMENT_SLOTS = 32
};

/* Whether a segment that ends at `end` may begin with this frame. The stub frame of an interrupt
 * must not be parted from the frame below it, whose size only the stub tells. */
static bool may_cut_below(const FrameWalk *walk, size_t end) {
    return walk->start == 0 || (end - walk->start >= SEGMENT_SLOTS &&
                                walk->slots[walk->start + CLOSURE_SLOT] != INTERRUPTED);
}

static Segment *make_segment(Context *cx, const Value *slots, size_t count) {
    const uint64_t unpaid_words = cx->unpaid_words;
    Segment *segment = allocate_object(cx, TYPE_SEGMENT, offsetof(Segment, below.segment),
                                       sizeof(Segment) + count * sizeof(Value));
    cx->unpaid_words = unpaid_words; /* The caller charges by the frame, not the word. */
    memcpy(segment->slots, slots, count * sizeof(Value));
    return segment;
}

/* Copies the waiting frames of the buffer, of which there must be some, to a chain of segments. */
static Frozen copy_to_segments(Context *cx, const Stack *stack) {
    size_t frames = stack->frozen.frames + stack_clear_holes(stack);
    Frozen newest;
    Frozen *above = &newest;
    FrameWalk walk;
    for (bool more = frames_begin(&walk, stack); more && walk.segment == FALSE_VALUE;
         more = frames_next(&walk)) {
        const size_t end = walk.end;
        *above = (Frozen){.frames = frames--, .link = walk.link};
        for (; !may_cut_below(&walk, end); frames--) {
            frames_next(&walk);
        }
        above->used = end - walk.start;
        Segment *segment = make_segment(cx, stack->base + walk.start, above->used);
        above->segment = object_value(segment);
        above = &segment->below;
    }
    *above = stack->frozen;
    return newest;
}

Frozen stack_freeze(Context *cx, Stack *stack) {
    if (stack->frame == stack->base) {
        return stack->frozen;
    }
    stack->frozen = copy_to_segments(cx, stack);
    memmove(stack->base + CLOSURE_SLOT, stack->frame + CLOSURE_SLOT,
            (1 + stack->argument_count) * sizeof(Value));
    stack->frame = stack->base;
    return stack->frozen;
}

void stack_reinstate(Stack *stack, Frozen frozen, Value value) {
    stack->frozen = frozen;
    stack->frame = stack->base;
    stack_return(stack, value);
}

static Frozen frozen_from(const FrameWalk *walk) {
    return (Frozen){
        .used = walk->end, .frames = walk->frames, .link = walk->link, .segment = walk->segment};
}

/* `reach` is the highest slot that any of the thawed frames may write once it runs again. */
void stack_thaw(Context *cx, Stack *stack) {
    const Frozen newest = stack->frozen;
    const Value value = stack->frame[CLOSURE_SLOT];
    FrameWalk walk;
    frames_begin(&walk, stack);
    size_t reach = walk.start + walk.link->site->frame_size;
    while (walk.start > 0) {
        frames_next(&walk);
        const size_t frame_reach = walk.start + walk.link->site->frame_size;
        reach = frame_reach > reach ? frame_reach : reach;
    }
    stack_reserve(cx, stack, reach);
    memcpy(stack->base, walk.slots, newest.used * sizeof(Value));
    stack->base[LINK_SLOT] = link_value(bottom_link);
    stack->frozen = *walk.below;
    stack->frame = stack->base + newest.used;
    stack->frame[LINK_SLOT] = link_value(newest.link);
    stack_return(stack, value);
}

void stack_push_tag(Context *cx, Stack *stack, Value tag) {
    stack_reserve(cx, stack, escape_link->site->frame_size);
    stack->frame[CLOSURE_SLOT] = tag;
    stack->frame += escape_link->a;
    stack->frame[LINK_SLOT] = link_value(escape_link);
    stack_return(stack, UNSPECIFIED);
}

Value stack_top_tag(const Stack *stack) {
    FrameWalk walk;
    const bool tagged = frames_begin(&walk, stack) && walk.link == escape_link;
    return tagged ? walk.slots[walk.start + CLOSURE_SLOT] : FALSE_VALUE;
}

bool stack_is_at_end(const Stack *stack) {
    FrameWalk walk;
    bool more = frames_begin(&walk, stack);
    while (more && walk.link == escape_link) {
        more = frames_next(&walk);
    }
    return !more;
}

static bool find_tag(FrameWalk *walk, const Stack *stack, Value tag) {
    for (bool more = frames_begin(walk, stack); more; more = frames_next(walk)) {
        if (walk->link == escape_link && walk->slots[walk->start + CLOSURE_SLOT] == tag) {
            return true;
        }
    }
    return false;
}

bool stack_has_tag(const Stack *stack, Value tag) {
    FrameWalk walk;
    return find_tag(&walk, stack, tag);
}

bool stack_escape(Stack *stack, Value tag, Value value) {
    FrameWalk walk;
    if (!find_tag(&walk, stack, tag)) {
        return false;
    }
    if (walk.segment != FALSE_VALUE) {
        stack_reinstate(stack, frozen_from(&walk), value);
    } else {
        stack->frame = stack->base + walk.end;
        stack_return(stack, value);
    }
    return true;
}
