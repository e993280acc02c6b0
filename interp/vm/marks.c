/* Splitting, and the slow way to make a marked call. The fast way is CALL_MARKED. */
#include "interp/vm/marks.h"

static void call_marked(Context *cx, Stack *stack, const Instruction *link, Value thunk,
                        Value first, Value second) {
    report_order(cx, link == operand_link ? ORDER_BEGIN_OPERAND : ORDER_BEGIN_FUTURE, FALSE_VALUE);
    stack_reserve(cx, stack, (size_t)link->site->frame_size + 1);
    stack->frame[STUB_FIRST] = first;
    stack->frame[STUB_SECOND] = second;
    stack->frame += link->a;
    stack_mark(stack, stack->frame, link, link->a);
    stack_call(cx, stack, thunk, NULL, 0);
}

void stack_call_future(Context *cx, Stack *stack, Value thunk) {
    call_marked(cx, stack, future_link, thunk, FALSE_VALUE, FALSE_VALUE);
}

void stack_call_placed(Context *cx, Stack *stack, Value thunk, int32_t location) {
    call_marked(cx, stack, placed_link, thunk, make_fixnum(stack->location), make_fixnum(location));
    stack->location = location;
}

void stack_call_operand(Context *cx, Stack *stack, Value thunk, Value join, size_t index) {
    call_marked(cx, stack, operand_link, thunk, join, make_index(index));
}

/* How far above the base the frames in the buffer may write once they are returned to. */
static size_t reach(const Stack *stack) {
    size_t furthest =
        (size_t)(stack->frame - stack->base) + FIRST_ARGUMENT + stack->argument_count + FRAME_SLACK;
    FrameWalk walk;
    for (bool more = frames_begin(&walk, stack); more && walk.segment == FALSE_VALUE;
         more = frames_next(&walk)) {
        const size_t end = walk.start + walk.link->site->frame_size;
        furthest = end > furthest ? end : furthest;
    }
    return furthest;
}

Mark stack_split(Context *cx, Stack *stack, Stack *upper) {
    Value *body = untag(stack->marks_end[-1], TAG_FIXNUM);
    const Instruction *link = as_link(body[LINK_SLOT]);
    Value *stub = body - link->a;
    Mark mark = {.join = FALSE_VALUE};

    *upper = *stack;
    upper->base = body;
    upper->marks_end--;
    upper->most_marks = stack_mark_count(upper);
    upper->frozen = (Frozen){.segment = FALSE_VALUE};
    body[LINK_SLOT] = link_value(bottom_link);
    if (link == placed_link) {
        upper->base_location = (int32_t)fixnum_value(stub[STUB_SECOND]);
    } else if (link == operand_link) {
        mark = (Mark){stub[STUB_FIRST], index_value(stub[STUB_SECOND])};
    }

    stack->frame = stub;
    stack->marks_end = stack->buffer + stack->capacity;
    stack->limit = stack->marks_end;
    stack->most_marks = 0;
    stack->children = index_value(stub[STUB_CHILDREN]);
    stack->location = stack->base_location;
    stack_return(stack, UNSPECIFIED);

    Stack *smaller = stub - stack->base <= upper->frame - body ? stack : upper;
    stack_move(cx, smaller, reach(smaller) + stack_mark_count(smaller));
    return mark;
}
