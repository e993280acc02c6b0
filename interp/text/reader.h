/* The reader, which turns text into data. It never recurses, so only memory limits nesting. */
#pragma once

#include "interp/object/context.h"
#include "interp/text/lexer.h"
#include "interp/text/positions.h"

/* Returns the next datum and moves past it, or EOF_VALUE when only blanks and comments are left.
 * With `more_may_follow`, it returns UNBOUND and stays where it was when it runs out of text.
 * `positions` may be NULL. Bad syntax raises ERROR_READ at its position, with the reader past it.
 */
Value read_datum(Context *cx, Reader *reader, Positions *positions);
