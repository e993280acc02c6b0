/* Continuations: capturing and replacing the frames of a stack.
 *
 * call/cc "freezes" the frames: it moves them from the stack's buffer to segments in the heap,
 * which the stack and the continuation then share. Frozen frames never change.
 *
 *     before     buffer [ f3 f4 top ]  ->  segment [ f1 f2 ]
 *     after      buffer [ top ]        ->  segment [ f3 f4 ]  ->  segment [ f1 f2 ]
 *                continuation          ->  the same segment
 *
 * When the buffer's last frame returns, the newest segment is "thawed": copied back into the
 * buffer. A segment has only a few frames, so the host's cost of capturing or invoking a
 * continuation does not grow with the stack's depth. The simulated cost does, and the callers of
 * these functions charge it. A segment is thawed whole, so that the stack never holds on to the old
 * copy of a frame that has run on.
 *
 * call/ep copies nothing. It pushes a stub frame with a tag, and an escape pops down to the tag. */
#pragma once

#include "interp/vm/stack.h"

/* Moves all frames but the top one into the heap, and returns them. */
Frozen stack_freeze(Context *cx, Stack *stack);

/* Drops every frame and returns `value` to `frozen`. */
void stack_reinstate(Stack *stack, Frozen frozen, Value value);

/* For a bottom frame that is returning: brings back the newest segment beneath it. */
void stack_thaw(Context *cx, Stack *stack);

/* Leaves `tag` in the top frame's place, beneath a new top frame that is still to be filled in. */
void stack_push_tag(Context *cx, Stack *stack, Value tag);
bool stack_has_tag(const Stack *stack, Value tag);

/* The tag that the top frame returns straight to, or #f. */
Value stack_top_tag(const Stack *stack);

/* Whether nothing but tags lies below the top frame, so that its value ends the process. */
bool stack_is_at_end(const Stack *stack);

/* Returns `value` from the frame that has the tag. False, with nothing changed, if none has. */
bool stack_escape(Stack *stack, Value tag, Value value);
