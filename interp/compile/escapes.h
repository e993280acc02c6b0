/* Escape analysis: finds each (call/cc (lambda (k) ...)) whose continuation can only be invoked by
 * its own process while that call is on the stack, and makes it a call/ep, which copies no frames.
 * When in doubt it leaves the call alone. */
#pragma once

#include "interp/object/context.h"
#include "interp/syntax/ast.h"

/* Rewrites the tree in place. Call it inside an ordered operation. */
void convert_escapes(Context *cx, Node *node);
