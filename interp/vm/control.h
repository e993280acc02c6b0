/* Capturing and replacing the rest of a computation. A frame is frozen once however often it is
 * captured, and thawed only when it is returned to, so the host's cost does not grow with depth.
 * The simulated cost does; the callers charge it. */
#pragma once

#include "interp/vm/stack.h"

/* Moves all frames but the top one into the heap, and returns them. */
Frozen stack_freeze(Context *cx, Stack *stack);

/* Drops every frame and returns `value` to `frozen`. */
void stack_reinstate(Stack *stack, Frozen frozen, Value value);

/* For a bottom frame that is returning: brings back the newest few frozen frames beneath it. */
void stack_thaw(Context *cx, Stack *stack);

/* Leaves `tag` in the top frame's place, beneath a new top frame that is still to be filled in. */
void stack_push_tag(Context *cx, Stack *stack, Value tag);
bool stack_has_tag(const Stack *stack, Value tag);

/* The tag that the top frame returns straight to, or #f. */
Value stack_top_tag(const Stack *stack);

/* Returns `value` from the frame that has the tag. False, with nothing changed, if none has. */
bool stack_escape(Stack *stack, Value tag, Value value);
